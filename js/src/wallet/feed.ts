// Turns the changes that any tab announces into this tab's events.
import type { Context } from '../context.js';
import { Emitter } from '../emitter.js';
import { ignore } from '../errors.js';
import { coalesce } from '../timing.js';
import type { Ledger } from './ledger.js';
import type { Balance, WalletEvents } from './types.js';

export function createFeed(context: Pick<Context, 'listen'>, ledger: Ledger): Emitter<WalletEvents> {
  const events = new Emitter<WalletEvents>(['balance', 'operation', 'auth']);

  let last: Balance | undefined;
  const differs = (balance: Balance) =>
    (['available', 'pending', 'expired'] as const).some((part) => balance[part] !== last?.[part]);
  const readBalance = coalesce(async () => {
    const balance = events.isHeard('balance') ? await ledger.balance() : undefined;
    if (balance && differs(balance)) events.emit('balance', { ...balance });
    last = balance;
  });

  const changed = new Set<string>();
  const readEntries = coalesce(async () => {
    const ids = events.isHeard('operation') ? [...changed] : [];
    changed.clear();
    for (const operation of ids.length > 0 ? await ledger.operations(ids) : [])
      events.emit('operation', operation);
  });

  context.listen(ledger.prefix, (ids) => {
    for (const id of ids.split(',')) if (id) changed.add(id);
    readBalance().catch(ignore);
    readEntries().catch(ignore);
  });
  return events;
}
