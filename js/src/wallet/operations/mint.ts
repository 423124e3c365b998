// Minting: an entry waits for its invoice to be paid, then asks for signatures.
import type { Plan, Quote, QuoteFormat } from '../../core/calls.js';
import type { Reader } from '../../store/database.js';
import { unixNow } from '../../timing.js';
import { QUOTE_EXPIRED, QUOTE_ISSUED } from '../failures.js';
import { askQuote, planOutputs, type WalletParts } from '../parts.js';
import type { Entry } from '../record.js';
import type { Kind } from './kind.js';

/** An expired quote is still looked at for this long, in case of a late payment or a wrong clock. */
const EXPIRY_GRACE = 86_400_000;

const formatKey = ({ prefix }: WalletParts) => `${prefix}quote-format`;

async function knownFormat(wallet: WalletParts, reader: Reader): Promise<QuoteFormat> {
  return (await reader.get<QuoteFormat>(formatKey(wallet))) ?? 'v1';
}

function sign({ core, seed }: WalletParts, entry: Entry, plan: Plan, format: QuoteFormat): Promise<Plan> {
  return core.call('signMint', {
    seed,
    plan,
    quote: entry.quote as Quote,
    keyCounter: entry.keyCounter ?? 0,
    format,
  });
}

export function signOtherFormat(wallet: WalletParts, { id }: Entry): Promise<Entry> {
  return wallet.ledger.update(id, async (entry) => {
    const plan = entry.plan as Plan;
    entry.plan = await sign(wallet, entry, plan, plan.format === 'v1' ? 'legacy' : 'v1');
  });
}

export const minting: Kind = {
  isReady: (entry) => entry.quote?.state === 'PAID',

  async poll(wallet, entry, signal) {
    const quote = entry.quote as Quote;
    const reply = await askQuote(wallet, 'mint', quote.id, signal);
    const { state } = await wallet.core.call('parseQuote', { reply, quote });
    const hasExpired =
      state === 'UNPAID' && entry.state === 'pending' && unixNow() > (quote.expiry || Infinity);
    if (state !== 'PAID' && state !== 'ISSUED' && !hasExpired) return entry;
    return wallet.ledger.update(entry.id, (stored, books) => {
      stored.watchUntil = hasExpired ? Date.now() + EXPIRY_GRACE : undefined;
      if (state === 'PAID')
        Object.assign(stored, { state: 'pending', error: undefined, quote: { ...quote, state } });
      else books.fail(stored, hasExpired ? QUOTE_EXPIRED : QUOTE_ISSUED);
    });
  },

  async plan(wallet, entry, books, terms) {
    const quote = entry.quote as Quote;
    const plan = await planOutputs(wallet, books, terms, (planning) =>
      wallet.core.call('planMint', { ...planning, quote }),
    );
    entry.plan = await sign(wallet, entry, plan, await knownFormat(wallet, books.transaction));
  },

  done(wallet, { plan }, books) {
    if (plan?.format) books.transaction.put(formatKey(wallet), plan.format);
  },
};
