// Paying an invoice. If the proofs at hand would tie up far more than it needs, a swap comes first.
import type { Quote, Selection, Terms } from '../../core/calls.js';
import { hasCode, NutveilError } from '../../errors.js';
import { unixNow } from '../../timing.js';
import { type Purse, pilesOf } from '../books.js';
import type { Engine } from '../engine.js';
import { checkLimit, planOutputs, type WalletParts } from '../parts.js';
import { type Entry, newEntry } from '../record.js';
import type { MeltPreview } from '../types.js';
import type { Kind } from './kind.js';

/** Quotes are kept as they were shown, so that the mint cannot raise one between the preview and the payment. */
const MAX_KEPT_QUOTES = 100;
const quotesKey = ({ ledger }: WalletParts) => `${ledger.prefix}melt-quotes`;

function select(
  { auth, core }: WalletParts,
  entry: Pick<Entry, 'quote'>,
  purse: Purse,
  terms: Terms,
): Promise<Selection> {
  const { change } = auth.info.current.features;
  return core.call('selectForMelt', {
    piles: pilesOf(purse),
    terms,
    quote: entry.quote as Quote,
    change,
    now: unixNow(),
  });
}

export const melting: Kind = {
  select,

  async plan(wallet, entry, books, terms) {
    const { auth, core } = wallet;
    const payment = { quote: entry.quote as Quote, change: auth.info.current.features.change };
    const pay = () =>
      planOutputs(wallet, books, terms, (planning) =>
        core.call('planMelt', { ...planning, ...payment, proofs: entry.held }),
      );
    if (entry.prepared) {
      entry.prepared = undefined;
      // The fee may have risen since the swap.
      entry.plan = await pay().catch((error) =>
        hasCode(error, 'insufficient-funds') ? undefined : Promise.reject(error),
      );
      if (entry.plan) return;
      books.release(entry);
    }
    const { take, hand } = await select(wallet, entry, books.purse, terms);
    const proofs = await books.take(take);
    entry.held = proofs;
    const split = () =>
      planOutputs(wallet, books, terms, (planning) => core.call('planSwap', { ...planning, proofs, hand }));
    entry.plan = await (hand.length === 0 ? pay() : split());
  },

  done(_wallet, entry, _books, { hand, preimage }) {
    entry.prepared = hand.length > 0 || undefined;
    entry.preimage = preimage;
  },
};

export async function createMeltQuote(
  wallet: WalletParts,
  text: string,
  signal: AbortSignal,
): Promise<Quote> {
  const { auth, core, db, unit } = wallet;
  const { body, want } = await core.call('meltQuoteBody', { text, unit });
  if (want.amount !== '0') await checkLimit(wallet, 'melting', want.amount);
  const reply = await auth.client.query({ path: '/v1/melt/quote/bolt11', body, signal });
  const quote = await core.call('parseQuote', { reply, quote: want });
  const key = quotesKey(wallet);
  await db.transact(key, async (transaction) => {
    const others = ((await transaction.get<Quote[]>(key)) ?? []).filter(({ id }) => id !== quote.id);
    transaction.put(key, [...others, quote].slice(-MAX_KEPT_QUOTES));
  });
  return quote;
}

async function keptQuote(wallet: WalletParts, quoteId: string): Promise<Quote | undefined> {
  return (await wallet.db.get<Quote[]>(quotesKey(wallet)))?.find(({ id }) => id === quoteId);
}

function noSuchQuote(): NutveilError {
  return new NutveilError('not-found', 'This wallet has no such quote. Call createMeltQuote first.');
}

export async function previewMelt(
  wallet: WalletParts,
  quoteId: string,
  signal: AbortSignal,
): Promise<MeltPreview> {
  const quote = await keptQuote(wallet, quoteId);
  if (!quote) throw noSuchQuote();
  const terms = await wallet.keysets.terms(signal);
  const { maxFee } = await select(wallet, { quote }, await wallet.ledger.purse(), terms);
  return { amount: BigInt(quote.amount), maxFee: BigInt(maxFee) };
}

/** Calling it again for one quote never pays twice. After a failure it tries again. */
export async function melt(
  wallet: WalletParts,
  engine: Engine,
  quoteId: string,
  signal: AbortSignal,
): Promise<Entry> {
  const kept = await keptQuote(wallet, quoteId);
  return wallet.ledger.withLink(`melt ${quoteId}`, signal, async (earlier, link) => {
    if (earlier && kept && earlier.quote?.request !== kept.request) {
      throw new NutveilError('invalid-reply', "The mint's quote has the id of one for another invoice.");
    }
    if (earlier && earlier.state !== 'failed') return engine.resume(earlier.id, { signal });
    const quote = kept ?? earlier?.quote;
    if (!quote) throw noSuchQuote();
    return engine.start(newEntry('melt', { link, quote, amount: quote.amount }), signal);
  });
}
