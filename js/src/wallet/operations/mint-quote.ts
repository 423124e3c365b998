// Mint quotes: making one, finding one again, and waiting for its payment.
import type { Quote } from '../../core/calls.js';
import { hasCode, isTransient, NutveilError } from '../../errors.js';
import { sleep, throwIfAborted, unixNow } from '../../timing.js';
import { QUOTE_KEYS, readCounter } from '../books.js';
import type { Engine } from '../engine.js';
import { QUOTE_ISSUED } from '../failures.js';
import { askQuote, checkLimit, type WalletParts } from '../parts.js';
import { type Entry, newEntry, toOperation } from '../record.js';
import type { MintOptions } from '../types.js';

const KEY_SEARCH_BATCH = 1000;
const MAX_FAILED_POLLS = 4;

const linkName = (quoteId: string) => `mint ${quoteId}`;

export async function createMintQuote(
  wallet: WalletParts,
  amount: string,
  description: string,
  signal: AbortSignal,
): Promise<Entry> {
  const { auth, core, keysets, ledger, seed, unit } = wallet;
  // An invoice must not be paid to a mint whose keys will be refused.
  await core.call('activeKeyset', { keysets: (await keysets.terms(signal)).keysets, unit, now: unixNow() });
  await checkLimit(wallet, 'minting', amount);

  let keyCounter = 0;
  let pubkey = '';
  if (auth.info.current.features.lockedQuotes) {
    keyCounter = await ledger.change(async (books) => {
      const { next } = await readCounter(books.transaction, QUOTE_KEYS);
      await books.raiseCounter(QUOTE_KEYS, next + 1);
      return next;
    });
    ({ pubkey } = await core.call('quoteKey', { seed, counter: keyCounter }));
  }
  const want = { amount, unit, pubkey };
  const body = await core.call('mintQuoteBody', { quote: want, description });
  const reply = await auth.client.query({ path: '/v1/mint/quote/bolt11', body, signal });
  const quote = await core.call('parseQuote', { reply, quote: want });
  return ledger.withLink(linkName(quote.id), wallet.lifetime, async (linked, link) => {
    if (linked)
      throw new NutveilError(
        'invalid-reply',
        "The mint's quote has the id of an earlier one, so it must not be paid.",
      );
    return record(wallet, quote, { link, keyCounter, memo: description || undefined });
  });
}

function record({ ledger }: WalletParts, quote: Quote, fields: Partial<Entry>): Promise<Entry> {
  const state = quote.state === 'PAID' ? 'PAID' : 'UNPAID';
  const entry = newEntry('mint', { amount: quote.amount, quote: { ...quote, state }, ...fields });
  return ledger.change(async (books) => {
    if (quote.pubkey) await books.raiseCounter(QUOTE_KEYS, (entry.keyCounter ?? 0) + 1);
    books.create(entry);
    return entry;
  });
}

export function findMint(wallet: WalletParts, quoteId: string, signal: AbortSignal): Promise<Entry> {
  return wallet.ledger.withLink(linkName(quoteId), signal, async (linked) => {
    if (linked) return linked;
    throw new NutveilError(
      'not-found',
      'This wallet did not create that quote. If its mnemonic did, use recoverQuote.',
    );
  });
}

/** Makes an entry for a quote that this seed created elsewhere, by finding the key that it is locked to. */
export function adoptQuote(
  wallet: WalletParts,
  id: string,
  gap: number,
  signal: AbortSignal,
): Promise<Entry> {
  const { core, db, ledger, seed, unit } = wallet;
  return ledger.withLink(linkName(id), signal, async (linked, link) => {
    if (linked) return linked;
    const quote = await core.call('parseQuote', {
      reply: await askQuote(wallet, 'mint', id, signal),
      quote: { id, unit },
    });
    if (quote.state === 'ISSUED') throw new NutveilError(QUOTE_ISSUED.code, QUOTE_ISSUED.message);
    if (!quote.pubkey) return record(wallet, quote, { link });
    const end = (await readCounter(db, QUOTE_KEYS)).next + gap;
    for (let from = 0; from < end; from += KEY_SEARCH_BATCH) {
      throwIfAborted(signal);
      const search = {
        seed,
        pubkey: quote.pubkey,
        counter: from,
        count: Math.min(KEY_SEARCH_BATCH, end - from),
      };
      const { found, counter } = await core.call('findQuoteKey', search);
      if (found) return record(wallet, quote, { link, keyCounter: counter });
    }
    throw new NutveilError(
      'quote-key-not-found',
      `None of this mnemonic's first ${end} quote keys opens the quote. Check the mnemonic and passphrase, or set a larger gap.`,
    );
  });
}

/** Looks at the quote less and less often until it is minted. Far less often where each look costs a BAT. */
export async function awaitMint(
  wallet: WalletParts,
  engine: Engine,
  { id, quote }: Entry,
  signal: AbortSignal,
  onProgress: MintOptions['onProgress'],
): Promise<Entry> {
  const path = await wallet.core.call('quotePath', { kind: 'mint', id: (quote as Quote).id });
  for (let looks = 0, failures = 0; ; looks++) {
    try {
      const entry = await engine.resume(id, { signal, revive: true });
      onProgress?.(toOperation(entry));
      if (entry.state !== 'pending') return entry;
      failures = 0;
    } catch (error) {
      // A phone often loses its connection while the user is in the Lightning app.
      const isBrief =
        isTransient(error) && !hasCode(error, 'timeout') && !(await wallet.ledger.entry(id)).plan;
      if (!isBrief || ++failures === MAX_FAILED_POLLS) throw error;
    }
    const { bat } = await wallet.auth.info.needs('GET', path);
    await sleep(bat ? Math.min(1000 * 2 ** looks, 30_000) : Math.min(400 * 1.5 ** looks, 5000), signal);
  }
}
