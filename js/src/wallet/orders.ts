// Turns the options of a call into those of its job, and back.
import { type AmountInput, amountText, integer, text } from '../arguments.js';
import type * as Go from '../core/calls.js';
import { specOf } from './locks.js';
import { optionalAmount } from './requests.js';
import type * as Api from './types.js';

const DEFAULT_GAP = 1000;
const DEFAULT_QUOTE_GAP = 100_000;
const MAX_GAP = 10_000_000;

export const quoteIdOf = (id: string) => text('The quote id', id).trim();

export const orderOf = (amount: AmountInput, options: Api.SendOptions): Go.StoredOrder => ({
  amount: amountText(amount),
  includeFee: !!options.includeFee,
  dleq: options.dleq !== false,
  ...(options.lock !== undefined && { lock: specOf(options.lock) }),
});

export function toRestored({ available, pending, expired, skipped }: Go.StepFound): Api.Restored {
  return {
    available: BigInt(available),
    pending: BigInt(pending),
    ...(expired !== '0' && { expired: BigInt(expired) }),
    ...(skipped && {
      skipped: skipped.map(({ keysetId, error: { code, message } }) => ({
        keysetId,
        error: { code, message },
      })),
    }),
  };
}

export function restoreOrder({ gap = DEFAULT_GAP }: Api.RestoreOptions): Go.StepRestore {
  return { gap: integer('gap', gap, 1, MAX_GAP) };
}

export const destinationOf = (pasted: string, { amount, blocks = 6 }: Api.MeltQuoteOptions) => ({
  text: text('The invoice', pasted),
  amount: optionalAmount(amount),
  blocks: integer('blocks', blocks, 1, 100_000),
});

export const limitOf = ({ limit }: Api.HistoryOptions) =>
  limit === undefined ? Infinity : integer('limit', limit, 0);

export const quoteGapOf = ({ gap }: Api.RecoverQuoteOptions) =>
  integer('gap', gap ?? DEFAULT_QUOTE_GAP, 1, MAX_GAP);
