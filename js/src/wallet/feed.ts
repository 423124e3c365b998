// Turns the changes that any tab announces into this tab's events.
import { Emitter } from '../emitter.js';
import { ignore } from '../errors.js';
import { coalesce } from '../timing.js';
import type { WalletParts } from './parts.js';
import { type Entry, toOperation } from './record.js';
import type { Balance, WalletEvents } from './types.js';

export function createFeed(wallet: WalletParts, onEntry: (entry: Entry) => void): Emitter<WalletEvents> {
  const { auth, ledger } = wallet;
  const events = new Emitter<WalletEvents>(['balance', 'operation', 'auth']);
  auth.events.on('status', (status) => events.emit('auth', status));

  let last: Balance | undefined;
  const readBalance = coalesce(async () => {
    const balance = events.isHeard('balance') ? await ledger.balance() : undefined;
    if (balance && (balance.available !== last?.available || balance.pending !== last.pending)) {
      events.emit('balance', { ...balance });
    }
    last = balance;
  });

  const changed = new Set<string>();
  const readEntries = coalesce(async () => {
    for (const id of changed) {
      changed.delete(id);
      const entry = await ledger.entry(id);
      onEntry(entry);
      events.emit('operation', toOperation(entry));
    }
  });

  wallet.listen(ledger.prefix, (ids) => {
    for (const id of ids.split(',')) if (id) changed.add(id);
    readBalance().catch(ignore);
    readEntries().catch(ignore);
  });
  return events;
}
