import { type AmountInput, amountText, type CallOptions, list, optionalText, text } from '../arguments.js';
import { type MintAuth, mintAuthOf } from '../auth/mint-auth.js';
import { exportBackup } from '../backup/export.js';
import { importBackup } from '../backup/import.js';
import type { ExportOptions, ImportedBackup, ImportOptions } from '../backup/types.js';
import { type Base, bases } from '../base.js';
import { type Context, withContext } from '../context.js';
import type * as Go from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { NutveilError } from '../errors.js';
import { type Identity, readIdentity } from '../identity.js';
import { changePassword } from '../password.js';
import { trustAgain } from '../sites.js';
import { IndexedDbStore } from '../store/indexeddb.js';
import { createFeed } from './feed.js';
import { fetchPaid } from './fetch-paid.js';
import { type Ledger, toOperation } from './ledger.js';
import { meansOf, toInspection } from './locks.js';
import type { Loop } from './loop.js';
import { type Opened, openWallet } from './open.js';
import {
  destinationOf,
  limitOf,
  orderOf,
  quoteGapOf,
  quoteIdOf,
  restoreOrder,
  toRestored,
} from './orders.js';
import { decodePayment, optionalAmount, requestIdOf, requestOrder } from './requests.js';
import type * as Api from './types.js';

export function askToPersist({ db }: Base): Promise<boolean> {
  const asking = db.store instanceof IndexedDbStore ? navigator.storage?.persist?.() : undefined;
  return asking?.catch(() => false) ?? Promise.resolve(false);
}

let wrap: (context: Context, opened: Opened) => Wallet;

/** For a MultiMintWallet, which opens the parts itself. */
export const walletOf = (context: Context, opened: Opened): Wallet => wrap(context, opened);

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

  static {
    wrap = (context, opened) => new Wallet(context, opened);
  }

  private constructor(context: Context, { auth, ledger, loop }: Opened) {
    this.mintUrl = context.mint;
    this.unit = ledger.unit;
    this.auth = mintAuthOf(auth);
    this.persisted = askToPersist(context);
    bases.set(this, context);
    this.#context = context;
    this.#ledger = ledger;
    this.#loop = loop;
    this.#events = createFeed(context, ledger);
    auth.events.on('status', (status) => this.#events.emit('auth', status));
  }

  /** Also completes a login if this page load is its callback, and resumes unfinished operations in the background. */
  static open(options: Api.WalletOptions): Promise<Wallet> {
    return withContext(options, async (context) => {
      const opened = await openWallet(context, options);
      await trustAgain(context);
      return new Wallet(context, opened);
    });
  }

  balance(): Promise<Api.Balance> {
    return this.#ledger.balance();
  }

  /**
   * Asks for an invoice, or an offer or address, whose amount may be left out. The wallet mints each
   * payment, now or at the next open, even without a call to `mint`.
   */
  async createMintQuote(
    amount: AmountInput | undefined,
    { description, method = 'bolt11', signal }: Api.MintQuoteOptions = {},
  ): Promise<Api.MintQuote> {
    const createMintQuote = {
      amount: method === 'bolt11' ? amountText(amount) : amountText(amount ?? 0, 0),
      description: optionalText('description', description) ?? '',
      method: text('method', method),
    };
    const { quote, operation } = await this.#loop.call({ createMintQuote }, signal);
    const { id, request, expiresAt, pubkey } = quote;
    return {
      id,
      request,
      amount: BigInt(quote.amount),
      expiresAt,
      locked: pubkey !== '',
      operationId: operation.id,
      ...(quote.minDeposit && { minDeposit: BigInt(quote.minDeposit) }),
    };
  }

  /** Waits for the quote's payment, and mints it. For an offer or address, each call gives the next payment. */
  async mint(quoteId: string, options: Api.MintOptions = {}): Promise<Api.Operation> {
    return this.#operate({ mint: { quoteId: quoteIdOf(quoteId) } }, options);
  }

  /** Mints those of the quotes that are paid in one request (NUT-29), which tells the mint that they are one user's. */
  async mintBatch(quoteIds: readonly string[], { signal }: CallOptions = {}): Promise<Api.Operation[]> {
    const mintBatch = { quoteIds: list('The quote ids', quoteIds).map(quoteIdOf) };
    return (await this.#loop.call({ mintBatch }, signal)).operations.map(toOperation);
  }

  /** Like `mint`, for a quote that this mnemonic created in a database that is gone. */
  async recoverQuote(quoteId: string, options: Api.RecoverQuoteOptions = {}): Promise<Api.Operation> {
    const gap = quoteGapOf(options);
    await this.#loop.call(
      {
        recoverQuote: {
          quoteId: quoteIdOf(quoteId),
          gap,
          method: optionalText('method', options.method) ?? '',
        },
      },
      options.signal,
    );
    return this.mint(quoteId, options);
  }

  /** What `send` would do now. It reserves nothing, and needs no network. */
  async previewSend(amount: AmountInput, options: Api.SendOptions = {}): Promise<Api.SendPreview> {
    const { preview } = await this.#loop.call({ previewSend: orderOf(amount, options) }, options.signal);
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
    return this.#receive((await decodePayment(this.#context.core, pasted)).token, options);
  }

  /** What can be told of the one token in a pasted text without the network. No signer is asked to sign. */
  async inspect(pasted: string, options: Api.UnlockOptions = {}): Promise<Api.Inspection> {
    const inspect = {
      ...meansOf(options).means,
      token: (await decodePayment(this.#context.core, pasted)).token,
    };
    return toInspection((await this.#loop.call({ inspect }, options.signal)).inspection);
  }

  /** A public key for others to lock tokens to: the one given out last, or with `fresh` a new one. */
  async receivingKey({ fresh }: { fresh?: boolean | undefined } = {}): Promise<string> {
    return (await this.#loop.call({ receivingKey: { fresh: !!fresh } }, undefined)).key;
  }

  /**
   * Takes back a sent token that is not yet redeemed, or gives up a send, receive or payment. If its
   * request has left, that takes a swap, and the request may win: the result says which did. A mint
   * quote stays pending, since its invoice can still be paid. A locked token needs its refund path to be open.
   */
  async reclaim(id: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return this.#operate({ reclaim: { id: text('The id', id) } }, { signal });
  }

  /** Prices the one invoice, offer, Lightning address, LNURL or on-chain address in a pasted text. */
  async createMeltQuote(pasted: string, options: Api.MeltQuoteOptions = {}): Promise<Api.MeltQuote> {
    const { quote } = await this.#loop.call(
      { createMeltQuote: destinationOf(pasted, options) },
      options.signal,
    );
    const { id, request, expiresAt, method, speeds } = quote;
    return {
      id,
      request,
      amount: BigInt(quote.amount),
      feeReserve: BigInt(quote.feeReserve),
      expiresAt,
      ...(method && { method: method as Api.PaymentMethod }),
      ...(speeds && {
        speeds: speeds.map(({ blocks, feeReserve }) => ({ blocks, feeReserve: BigInt(feeReserve) })),
      }),
    };
  }

  /** The most that `melt` would cost now. It reserves nothing, and needs no network. */
  async previewMelt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.MeltPreview> {
    const { preview } = await this.#loop.call({ previewMelt: { quoteId: quoteIdOf(quoteId) } }, signal);
    return { amount: BigInt(preview.amount), maxFee: BigInt(preview.fee) };
  }

  /** Pays a quote. The result's state is 'done', or 'pending' while Lightning takes its time. */
  async melt(quoteId: string, { signal }: CallOptions = {}): Promise<Api.Operation> {
    return this.#operate({ melt: { quoteId: quoteIdOf(quoteId) } }, { signal });
  }

  /** Asks for ecash of this mint (NUT-18). It needs no network. */
  async createPaymentRequest(options: Api.PaymentRequestOptions = {}): Promise<Api.CreatedRequest> {
    return (await this.#loop.call({ createRequest: requestOrder(options, [this.mintUrl]) }, undefined)).asked;
  }

  /** Pays the one request in a pasted text, and delivers the payment. If it names no transport, hand over the `token`. */
  async payRequest(
    pasted: string,
    { amount, memo, signal }: Api.PayRequestOptions = {},
  ): Promise<Api.Operation> {
    const payRequest = {
      text: text('The request', pasted),
      amount: optionalAmount(amount),
      memo: optionalText('memo', memo) ?? '',
    };
    return this.#operate({ payRequest }, { signal });
  }

  /** Like `receive`, for a payment that must meet one of this database's requests: its mint, amount, lock and single use. */
  async settleRequest(payment: string, options: Api.SettleOptions = {}): Promise<Api.Operation> {
    const payload = await decodePayment(this.#context.core, payment);
    return this.#receive(payload.token, options, requestIdOf(options.id, payload));
  }

  /** Like `fetch`, and pays a 402 that asks for up to `maxAmount` (NUT-24). It sends no cookies and follows no redirect. */
  fetchPaid(
    url: string | URL,
    init: RequestInit | undefined,
    options: Api.FetchPaidOptions,
  ): Promise<Response> {
    return fetchPaid(this.#context, this.#loop, url, init, options);
  }

  /** Finds this mnemonic's ecash at the mint. After an abort or a failure, the next call goes on from there. */
  async restore(options: Api.RestoreOptions = {}): Promise<Api.Restored> {
    const { signal, onProgress } = options;
    const { found } = await this.#loop.call({ restore: restoreOrder(options) }, signal, {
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
    const { operations = [] } = await this.#loop.call(
      { resume: id === undefined ? {} : { id } },
      options.signal,
    );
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
  async history(options: Api.HistoryOptions = {}): Promise<Api.Operation[]> {
    return this.#ledger.history(limitOf(options), optionalText('before', options.before));
  }

  /** The backup: with it, and the passphrase if there is one, `restore` finds the ecash again. */
  async exportMnemonic(): Promise<string> {
    return ((await readIdentity(this.#context.db)) as Identity).mnemonic;
  }

  /**
   * Seals the database under a new password, or with an explicit `undefined` under none, in one commit.
   * Other tabs go on, but one that is asleep then fails with 'password-required'.
   */
  changePassword(...given: [next: string | undefined]): Promise<void> {
    return changePassword(this.#context, given);
  }

  /** One sealed file with what the mnemonic cannot bring back, of every mint in the database. */
  exportBackup(options: ExportOptions): Promise<string> {
    return exportBackup(this.#context, options);
  }

  /** Merges a backup, or takes the money out of one of cashu.me. Other mints and units are reported and left. */
  importBackup(file: string | Uint8Array, options: ImportOptions = {}): Promise<ImportedBackup> {
    const loopAt = async ({ mint, unit }: { mint: string; unit: string }) => {
      if (mint === this.mintUrl && unit === this.unit) return this.#loop;
      throw new NutveilError(
        mint === this.mintUrl ? 'wrong-unit' : 'wrong-mint',
        "This is not this wallet's mint and unit. Import the file into a wallet for it too, or into a MultiMintWallet.",
      );
    };
    return importBackup(this.#context, { loop: this.#loop, loopAt }, file, options);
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

  async #receive(token: Go.Token, options: Api.ReceiveOptions, requestId = ''): Promise<Api.Operation> {
    const { means, sign } = meansOf(options);
    const receive = { token, ...means, offline: !!options.offline, requestId };
    return toOperation((await this.#loop.call({ receive }, options.signal, { sign })).operation);
  }

  async #operate(job: Go.StepJob, { signal, onProgress }: Api.MintOptions): Promise<Api.Operation> {
    const result = await this.#loop.call(job, signal, {
      onProgress: ({ operation }) => operation && onProgress?.(toOperation(operation)),
    });
    return toOperation(result.operation);
  }
}
