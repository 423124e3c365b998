import { type AmountInput, amountText, type CallOptions, integer, optionalText, text } from '../arguments.js';
import { type MintAuth, mintAuthOf } from '../auth/mint-auth.js';
import { withContext } from '../context.js';
import type { Quote } from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { hasCode } from '../errors.js';
import { type Identity, readIdentity } from '../identity.js';
import { IndexedDbStore } from '../store/indexeddb.js';
import { Engine } from './engine.js';
import { createFeed } from './feed.js';
import { openParts } from './open.js';
import { createMeltQuote, melt, previewMelt } from './operations/melt.js';
import { adoptQuote, awaitMint, createMintQuote, findMint } from './operations/mint-quote.js';
import { receive } from './operations/receive.js';
import { reclaim } from './operations/reclaim.js';
import { selectToSend } from './operations/send.js';
import type { WalletParts } from './parts.js';
import { newEntry, resultOf, toOperation } from './record.js';
import { restore } from './restore.js';
import { DEFAULT_GAP } from './scan.js';
import type * as Api from './types.js';
import { Watcher } from './watcher.js';

const DEFAULT_QUOTE_GAP = 100_000;
const MAX_GAP = 10_000_000;

const expiresAt = ({ expiry }: Quote) => (expiry ? expiry * 1000 : undefined);
const quoteIdOf = (id: string) => text('The quote id', id).trim();

/**
 * Ecash of one mint in one unit. A call that moves money is journalled first: if it throws an error
 * whose `pending` is true, the operation goes on and may finish later.
 */
export class Wallet {
  /** The mint's URL in its one spelling. */
  readonly mintUrl: string;
  readonly unit: string;
  readonly auth: MintAuth;
  /** Whether the browser has promised not to evict the database. It may ask the user first. */
  readonly persisted: Promise<boolean>;
  readonly #parts: WalletParts;
  readonly #engine: Engine;
  readonly #events: Emitter<Api.WalletEvents>;

  private constructor(parts: WalletParts, background: boolean) {
    this.mintUrl = parts.mint;
    this.unit = parts.unit;
    this.auth = mintAuthOf(parts.auth);
    const asking = parts.db.store instanceof IndexedDbStore ? navigator.storage?.persist?.() : undefined;
    this.persisted = asking?.catch(() => false) ?? Promise.resolve(false);
    this.#parts = parts;
    this.#engine = new Engine(parts);
    const watcher = background ? new Watcher(parts, this.#engine) : undefined;
    this.#events = createFeed(parts, (entry) => watcher?.notice(entry));
    watcher?.start();
  }

  /** Also completes a login if this page load is its callback, and resumes unfinished operations in the background. */
  static open(options: Api.WalletOptions): Promise<Wallet> {
    return withContext(
      options,
      async (context) => new Wallet(await openParts(context, options), options.background !== false),
    );
  }

  balance(): Promise<Api.Balance> {
    return this.#parts.ledger.balance();
  }

  /** Asks for an invoice. Once it is paid the wallet mints it, now or at the next open, even without a call to `mint`. */
  async createMintQuote(
    amount: AmountInput,
    { description, signal }: CallOptions & { description?: string | undefined } = {},
  ): Promise<Api.MintQuote> {
    const memo = optionalText('description', description) ?? '';
    const entry = await createMintQuote(this.#parts, amountText(amount), memo, this.#parts.signal(signal));
    const quote = entry.quote as Quote;
    const { id, request, pubkey } = quote;
    return {
      id,
      request,
      amount: BigInt(quote.amount),
      expiresAt: expiresAt(quote),
      locked: pubkey !== '',
      operationId: entry.id,
    };
  }

  /** Waits for the quote's payment, and mints it. */
  async mint(quoteId: string, options: Api.MintOptions = {}): Promise<Api.Operation> {
    const signal = this.#parts.signal(options.signal);
    const entry = await findMint(this.#parts, quoteIdOf(quoteId), signal);
    return resultOf(await awaitMint(this.#parts, this.#engine, entry, signal, options.onProgress));
  }

  /** Like `mint`, for a quote that this mnemonic created in a database that is gone. */
  async recoverQuote(quoteId: string, options: Api.RecoverQuoteOptions = {}): Promise<Api.Operation> {
    const gap = integer('gap', options.gap ?? DEFAULT_QUOTE_GAP, 1, MAX_GAP);
    await adoptQuote(this.#parts, quoteIdOf(quoteId), gap, this.#parts.signal(options.signal));
    return this.mint(quoteId, options);
  }

  /** What `send` would do now. It reserves nothing, and needs no network. */
  async previewSend(amount: AmountInput, options: Api.SendOptions = {}): Promise<Api.SendPreview> {
    const { keysets, ledger } = this.#parts;
    const order = { amount: amountText(amount), includeFee: !!options.includeFee };
    const terms = await keysets.terms(this.#parts.signal(options.signal));
    const chosen = await selectToSend(this.#parts, order, await ledger.purse(), terms);
    const offline = chosen.hand.length === 0;
    return {
      amount: BigInt(chosen.amount),
      fee: BigInt(chosen.fee),
      receiverFee: BigInt(chosen.nextFee),
      offline,
    };
  }

  async send(amount: AmountInput, options: Api.SendOptions = {}): Promise<Api.Sent> {
    const order = {
      amount: amountText(amount),
      includeFee: !!options.includeFee,
      dleq: options.dleq !== false,
    };
    const memo = optionalText('memo', options.memo) || undefined;
    if (memo) await this.#parts.core.call('checkMemo', { text: memo });
    const entry = await this.#engine.start(
      newEntry('send', { order, memo }),
      this.#parts.signal(options.signal),
    );
    return resultOf(entry) as Api.Sent;
  }

  /** Redeems the one token in a pasted text. */
  async receive(pasted: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return resultOf(
      await receive(this.#parts, this.#engine, text('The token', pasted), this.#parts.signal(signal)),
    );
  }

  /**
   * Takes back a sent token that is not yet redeemed, or gives up a send, receive or payment that the
   * mint has not run. A mint quote stays pending, since its invoice can still be paid.
   */
  async reclaim(id: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    const entry = await reclaim(this.#parts, this.#engine, text('The id', id), this.#parts.signal(signal));
    return entry.id === id ? toOperation(entry) : resultOf(entry);
  }

  /** Prices the one Lightning invoice in a pasted text. */
  async createMeltQuote(invoice: string, { signal }: CallOptions = {}): Promise<Api.MeltQuote> {
    const quote = await createMeltQuote(
      this.#parts,
      text('The invoice', invoice),
      this.#parts.signal(signal),
    );
    const { id, request } = quote;
    return {
      id,
      request,
      amount: BigInt(quote.amount),
      feeReserve: BigInt(quote.feeReserve),
      expiresAt: expiresAt(quote),
    };
  }

  /** The most that `melt` would cost now. It reserves nothing, and needs no network. */
  async previewMelt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.MeltPreview> {
    return previewMelt(this.#parts, quoteIdOf(quoteId), this.#parts.signal(signal));
  }

  /** Pays a quote. The result's state is 'done', or 'pending' while Lightning takes its time. */
  async melt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return resultOf(await melt(this.#parts, this.#engine, quoteIdOf(quoteId), this.#parts.signal(signal)));
  }

  /** Finds this mnemonic's ecash at the mint. After an abort or a failure, the next call goes on from there. */
  async restore({ gap = DEFAULT_GAP, signal, onProgress }: Api.RestoreOptions = {}): Promise<Api.Restored> {
    return restore(this.#parts, integer('gap', gap, 1, MAX_GAP), this.#parts.signal(signal), onProgress);
  }

  /**
   * Looks at every unfinished operation now, or at the one with `id`, and returns them as they then
   * are. What still holds one up is in its `error`.
   */
  async resume(options: CallOptions & { id?: string | undefined } = {}): Promise<Api.Operation[]> {
    const { ledger } = this.#parts;
    const signal = this.#parts.signal(options.signal);
    const id = optionalText('id', options.id);
    const entries = id === undefined ? await ledger.openEntries() : [await ledger.entry(id)];
    for (const entry of entries) {
      await this.#engine.resume(entry.id, { signal }).catch((error) => {
        if (hasCode(error, 'aborted', 'closed') || !error.operationId || error.code.startsWith('storage-'))
          throw error;
      });
    }
    return Promise.all(entries.map(async (entry) => toOperation(await ledger.entry(entry.id))));
  }

  /** Newest first. */
  async history({ limit, before }: Api.HistoryOptions = {}): Promise<Api.Operation[]> {
    const most = limit === undefined ? Infinity : integer('limit', limit, 0);
    return (await this.#parts.ledger.history(most, optionalText('before', before))).map(toOperation);
  }

  /** The backup: with it, and the passphrase if there is one, `restore` finds the ecash again. */
  async exportMnemonic(): Promise<string> {
    return ((await readIdentity(this.#parts.db)) as Identity).mnemonic;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Api.WalletEvents>(
    event: Name,
    listener: (value: Api.WalletEvents[Name]) => void,
  ): () => void {
    return this.#events.on(event, listener);
  }

  /** Stops all work. Unfinished operations resume at the next open. */
  close(): Promise<void> {
    return this.#parts.close();
  }
}
