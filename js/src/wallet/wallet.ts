import { type AmountInput, amountText, type CallOptions, integer, optionalText, text } from '../arguments.js';
import { type MintAuth, mintAuthOf } from '../auth/mint-auth.js';
import { type Context, withContext } from '../context.js';
import type * as Go from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { type Identity, readIdentity } from '../identity.js';
import { IndexedDbStore } from '../store/indexeddb.js';
import { normalizeMintUrl } from '../url.js';
import { createFeed } from './feed.js';
import { type Ledger, toOperation } from './ledger.js';
import { meansOf, specOf, toInspection } from './locks.js';
import type { Loop, Running } from './loop.js';
import { type Opened, openWallet } from './open.js';
import type * as Api from './types.js';

const DEFAULT_GAP = 1000;
const DEFAULT_QUOTE_GAP = 100_000;
const MAX_GAP = 10_000_000;

const quoteIdOf = (id: string) => text('The quote id', id).trim();

const orderOf = (amount: AmountInput, options: Api.SendOptions): Go.StoredOrder => ({
  amount: amountText(amount),
  includeFee: !!options.includeFee,
  dleq: options.dleq !== false,
  ...(options.lock !== undefined && { lock: specOf(options.lock) }),
});

function toRestored({ available, pending, expired, skipped }: Go.StepFound): Api.Restored {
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

/** A token's mint in its one spelling, or as it is if no wallet could open that URL. */
function spelling(mint: string): string {
  try {
    return normalizeMintUrl(mint);
  } catch {
    return mint;
  }
}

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
  readonly #context: Context;
  readonly #ledger: Ledger;
  readonly #loop: Loop;
  readonly #events: Emitter<Api.WalletEvents>;

  private constructor(context: Context, { auth, ledger, loop }: Opened) {
    this.mintUrl = context.mint;
    this.unit = ledger.unit;
    this.auth = mintAuthOf(auth);
    const asking = context.db.store instanceof IndexedDbStore ? navigator.storage?.persist?.() : undefined;
    this.persisted = asking?.catch(() => false) ?? Promise.resolve(false);
    this.#context = context;
    this.#ledger = ledger;
    this.#loop = loop;
    this.#events = createFeed(context, ledger);
    auth.events.on('status', (status) => this.#events.emit('auth', status));
  }

  /** Also completes a login if this page load is its callback, and resumes unfinished operations in the background. */
  static open(options: Api.WalletOptions): Promise<Wallet> {
    return withContext(options, async (context) => new Wallet(context, await openWallet(context, options)));
  }

  balance(): Promise<Api.Balance> {
    return this.#ledger.balance();
  }

  /** Asks for an invoice. Once it is paid the wallet mints it, now or at the next open, even without a call to `mint`. */
  async createMintQuote(
    amount: AmountInput,
    { description, signal }: CallOptions & { description?: string | undefined } = {},
  ): Promise<Api.MintQuote> {
    const createMintQuote = {
      amount: amountText(amount),
      description: optionalText('description', description) ?? '',
    };
    const { quote, operation } = await this.#run({ createMintQuote }, signal);
    const { id, request, expiresAt, pubkey } = quote;
    return {
      id,
      request,
      amount: BigInt(quote.amount),
      expiresAt,
      locked: pubkey !== '',
      operationId: operation.id,
    };
  }

  /** Waits for the quote's payment, and mints it. */
  async mint(quoteId: string, options: Api.MintOptions = {}): Promise<Api.Operation> {
    return this.#operate({ mint: { quoteId: quoteIdOf(quoteId) } }, options);
  }

  /** Like `mint`, for a quote that this mnemonic created in a database that is gone. */
  async recoverQuote(quoteId: string, options: Api.RecoverQuoteOptions = {}): Promise<Api.Operation> {
    const gap = integer('gap', options.gap ?? DEFAULT_QUOTE_GAP, 1, MAX_GAP);
    await this.#run({ recoverQuote: { quoteId: quoteIdOf(quoteId), gap } }, options.signal);
    return this.mint(quoteId, options);
  }

  /** What `send` would do now. It reserves nothing, and needs no network. */
  async previewSend(amount: AmountInput, options: Api.SendOptions = {}): Promise<Api.SendPreview> {
    const { preview } = await this.#run({ previewSend: orderOf(amount, options) }, options.signal);
    return {
      amount: BigInt(preview.amount),
      fee: BigInt(preview.fee),
      receiverFee: BigInt(preview.receiverFee),
      offline: preview.offline,
    };
  }

  async send(amount: AmountInput, options: Api.SendOptions = {}): Promise<Api.Sent> {
    const send = { ...orderOf(amount, options), memo: optionalText('memo', options.memo) ?? '' };
    return (await this.#operate({ send }, { signal: options.signal })) as Api.Sent;
  }

  /**
   * Redeems the one token in a pasted text. With `offline` it asks the mint nothing, takes only a token
   * that nobody else can spend, and leaves the operation pending until the mint can be reached.
   */
  async receive(pasted: string, options: Api.ReceiveOptions = {}): Promise<Api.Operation> {
    const { means, sign } = meansOf(options);
    const receive = { token: await this.#decode(pasted), ...means, offline: !!options.offline };
    return toOperation((await this.#run({ receive }, options.signal, { sign })).operation);
  }

  /** What can be told of the one token in a pasted text without the network. No signer is asked to sign. */
  async inspect(pasted: string, options: Api.UnlockOptions = {}): Promise<Api.Inspection> {
    const inspect = { ...meansOf(options).means, token: await this.#decode(pasted) };
    return toInspection((await this.#run({ inspect }, options.signal)).inspection);
  }

  /** A public key for others to lock tokens to: the one given out last, or with `fresh` a new one. */
  async receivingKey({ fresh }: { fresh?: boolean | undefined } = {}): Promise<string> {
    return (await this.#run({ receivingKey: { fresh: !!fresh } }, undefined)).key;
  }

  /**
   * Takes back a sent token that is not yet redeemed, or gives up a send, receive or payment. If its
   * request has left, that takes a swap, and the request may win: the result says which did. A mint
   * quote stays pending, since its invoice can still be paid. A locked token needs its refund path to be open.
   */
  async reclaim(id: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return this.#operate({ reclaim: { id: text('The id', id) } }, { signal });
  }

  /** Prices the one Lightning invoice in a pasted text. */
  async createMeltQuote(invoice: string, { signal }: CallOptions = {}): Promise<Api.MeltQuote> {
    const { quote } = await this.#run({ createMeltQuote: { text: text('The invoice', invoice) } }, signal);
    const { id, request, expiresAt } = quote;
    return { id, request, amount: BigInt(quote.amount), feeReserve: BigInt(quote.feeReserve), expiresAt };
  }

  /** The most that `melt` would cost now. It reserves nothing, and needs no network. */
  async previewMelt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.MeltPreview> {
    const { preview } = await this.#run({ previewMelt: { quoteId: quoteIdOf(quoteId) } }, signal);
    return { amount: BigInt(preview.amount), maxFee: BigInt(preview.fee) };
  }

  /** Pays a quote. The result's state is 'done', or 'pending' while Lightning takes its time. */
  async melt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return this.#operate({ melt: { quoteId: quoteIdOf(quoteId) } }, { signal });
  }

  /** Finds this mnemonic's ecash at the mint. After an abort or a failure, the next call goes on from there. */
  async restore({ gap = DEFAULT_GAP, signal, onProgress }: Api.RestoreOptions = {}): Promise<Api.Restored> {
    const { found } = await this.#run({ restore: { gap: integer('gap', gap, 1, MAX_GAP) } }, signal, {
      onProgress({ search }) {
        if (!search) return;
        const { keysetId, counter, fraction } = search;
        onProgress?.({ ...toRestored(search), keysetId, counter, fraction });
      },
    });
    return toRestored(found);
  }

  /**
   * Looks at every unfinished operation now, or at the one with `id`, and returns them as they then
   * are. What still holds one up is in its `error`. Without an `id` it also renews expiring ecash.
   */
  async resume(options: CallOptions & { id?: string | undefined } = {}): Promise<Api.Operation[]> {
    const id = optionalText('id', options.id);
    const { operations = [] } = await this.#run({ resume: id === undefined ? {} : { id } }, options.signal);
    return operations.map(toOperation);
  }

  /**
   * Follows one operation closely until it ends, for a user who is looking at it. The mint can tie
   * these prompt questions to the request that came just before.
   */
  async watch(id: string, options: Api.MintOptions = {}): Promise<Api.Operation> {
    return this.#operate({ watch: { id: text('The id', id) } }, options);
  }

  /** Newest first. */
  async history({ limit, before }: Api.HistoryOptions = {}): Promise<Api.Operation[]> {
    const most = limit === undefined ? Infinity : integer('limit', limit, 0);
    return this.#ledger.history(most, optionalText('before', before));
  }

  /** The backup: with it, and the passphrase if there is one, `restore` finds the ecash again. */
  async exportMnemonic(): Promise<string> {
    return ((await readIdentity(this.#context.db)) as Identity).mnemonic;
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
    return this.#context.close();
  }

  async #decode(pasted: string): Promise<Go.Token> {
    const token = await this.#context.core.call('decodeToken', { text: text('The token', pasted) });
    return { ...token, mint: spelling(token.mint) };
  }

  /** Each job sets the parts of the result that its method reads. */
  #run(job: Go.StepJob, signal: CallOptions['signal'], hooks?: Omit<Running, 'signal'>) {
    const running = { signal: this.#context.signal(signal), ...hooks };
    return this.#loop.run({ job }, running) as Promise<Required<Go.StepResult>>;
  }

  async #operate(job: Go.StepJob, { signal, onProgress }: Api.MintOptions): Promise<Api.Operation> {
    const result = await this.#run(job, signal, {
      onProgress: ({ operation }) => operation && onProgress?.(toOperation(operation)),
    });
    return toOperation(result.operation);
  }
}
