// Sending: proofs that match exactly become a token at once; otherwise a swap makes them. The entry
// then holds the token's proofs until the mint says that they are spent.
import type { Selection, Terms } from '../../core/calls.js';
import { unixNow } from '../../timing.js';
import { type Purse, pilesOf } from '../books.js';
import { planOutputs, statesOf, type WalletParts } from '../parts.js';
import { type Entry, isSentToken } from '../record.js';
import type { Kind } from './kind.js';

type Order = NonNullable<Entry['order']>;

export function selectToSend(
  { core }: WalletParts,
  order: Omit<Order, 'dleq'>,
  purse: Purse,
  terms: Terms,
): Promise<Selection> {
  const purpose = order.includeFee ? 'send-with-fee' : 'send';
  return core.call('select', { piles: pilesOf(purse), terms, amount: order.amount, purpose, now: unixNow() });
}

/** Ends a send whose token's proofs are all spent. */
export function closeSend(entry: Entry, state: 'done' | 'reclaimed'): void {
  Object.assign(entry, { state, held: [], token: undefined, error: undefined });
}

export const reclaimLink = (sendId: string) => `reclaim ${sendId}`;

async function encode({ core, keysets, mint, unit }: WalletParts, entry: Entry): Promise<void> {
  const token = { mint, unit, memo: entry.memo ?? '', proofs: entry.held };
  const listed = (await keysets.stored())?.keysets ?? [];
  entry.token = await core.call('encodeToken', { token, keysets: listed, dleq: (entry.order as Order).dleq });
}

export const sending: Kind = {
  isReady: (entry) => !isSentToken(entry),

  select: (wallet, entry, purse, terms) => selectToSend(wallet, entry.order as Order, purse, terms),

  async plan(wallet, entry, books, terms) {
    const { take, hand, amount } = await selectToSend(wallet, entry.order as Order, books.purse, terms);
    const proofs = await books.take(take);
    Object.assign(entry, { held: proofs, amount });
    if (hand.length === 0) return encode(wallet, entry);
    entry.plan = await planOutputs(wallet, books, terms, (planning) =>
      wallet.core.call('planSwap', { ...planning, proofs, hand }),
    );
  },

  done: encode,

  // Each token is asked about alone: two in one request would tell the mint that one wallet sent both.
  poll: (wallet, entry, signal) =>
    wallet.ledger.withLink(reclaimLink(entry.id), signal, async (reclaim) => {
      // While a reclaim is unfinished, spent proofs do not mean that the receiver has them.
      if (reclaim?.state === 'pending' || reclaim?.state === 'done') return wallet.ledger.entry(entry.id);
      const states = await statesOf(wallet, entry.held, signal);
      if (states.some((state) => state !== 'SPENT')) return entry;
      return wallet.ledger.update(entry.id, (stored) => closeSend(stored, 'done'));
    }),
};
