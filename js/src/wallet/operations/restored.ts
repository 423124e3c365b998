// Proofs that a restore found pending: another device is paying with them. They return to the
// balance if that payment fails, and otherwise its change is looked for.
import type { Coin } from '../../core/calls.js';
import { statesOf } from '../parts.js';
import { total } from '../record.js';
import { catchUp } from '../scan.js';
import type { Kind } from './kind.js';

export const restoredPending: Kind = {
  isReady: () => false,

  async poll(wallet, { id, held, changeFrom }, signal) {
    const states = await statesOf(wallet, held, signal);
    if (states.every((state) => state === 'PENDING')) return wallet.ledger.entry(id);
    if (changeFrom && states.includes('SPENT'))
      await catchUp(wallet, changeFrom.keysetId, changeFrom.counter, signal);
    return wallet.ledger.update(id, (entry, books) => {
      const whose = (state: string) => held.filter((_, i) => states[i] === state) as Coin[];
      books.add(whose('UNSPENT'));
      entry.held = whose('PENDING');
      entry.amount = String(BigInt(entry.amount) - total(whose('SPENT')));
      if (entry.held.length === 0) entry.state = 'done';
    });
  },
};
