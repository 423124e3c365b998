import { amountText, type CallOptions, object, optionalText } from '../arguments.js';
import { exportBackup } from '../backup/export.js';
import { importBackup } from '../backup/import.js';
import type { ExportOptions, ImportedBackup, ImportOptions } from '../backup/types.js';
import { type Base, bases, openBase } from '../base.js';
import type { Emitter } from '../emitter.js';
import { hasCode, NutveilError, named } from '../errors.js';
import { chooseIdentity, type Identity, keepIdentity, readIdentity } from '../identity.js';
import { changePassword } from '../password.js';
import { findSite, prefixOf } from '../sites.js';
import { throwIfAborted } from '../timing.js';
import { normalizeMintUrl } from '../url.js';
import { Ledger, toOperation } from '../wallet/ledger.js';
import { Loop } from '../wallet/loop.js';
import { transportsOf, unitOf } from '../wallet/open.js';
import { destinationOf, limitOf, restoreOrder } from '../wallet/orders.js';
import { decodePayment, requestOrder } from '../wallet/requests.js';
import type * as One from '../wallet/types.js';
import { askToPersist, type Wallet } from '../wallet/wallet.js';
import { balancesOf, historyOf, operationsOf, placed } from './books.js';
import { createFeed } from './feed.js';
import { Members } from './members.js';
import {
  delist,
  enlist,
  type Listed,
  ledgerOf,
  recordArrival,
  recordMove,
  unknownMint,
} from './mint-list.js';
import { planOf, toPayment, toPreview } from './payments.js';
import type * as Api from './types.js';

/** The ecash of several mints, on one database and mnemonic. Each mint has its own login and its own Wallet. */
export class MultiMintWallet {
  /** Whether the browser has promised not to evict the database. It may ask the user first. */
  readonly persisted: Promise<boolean>;
  readonly #base: Base;
  readonly #seed: string;
  readonly #unit: string;
  readonly #members: Members;
  readonly #events: Emitter<Api.MultiMintEvents>;

  private constructor(base: Base, seed: string, options: Api.MultiMintOptions) {
    const { events, observer } = createFeed(
      () => this.#members,
      () => this.mints(),
    );
    this.#unit = unitOf(options.unit);
    bases.set(this, base);
    this.#base = base;
    this.#seed = seed;
    this.#members = new Members(base, { ...options, transports: transportsOf(options) }, observer);
    this.#events = events;
    this.persisted = askToPersist(base);
  }

  /** Waits for no mint. A login's callback is completed by that mint's wallet, which `wallet` waits for. */
  static async open(options: Api.MultiMintOptions = {}): Promise<MultiMintWallet> {
    const base = await openBase(object('The options', options));
    try {
      const given = {
        mnemonic: optionalText('mnemonic', options.mnemonic),
        passphrase: optionalText('passphrase', options.passphrase),
      };
      unitOf(options.unit);
      const { seed } = await keepIdentity(base, await chooseIdentity(base, given), given);
      const all = new MultiMintWallet(base, seed, options);
      await all.#members.refresh();
      return all;
    } catch (error) {
      await base.close();
      throw error;
    }
  }

  async mints(): Promise<Api.TrustedMint[]> {
    await this.#members.refresh();
    const { listed } = this.#members;
    const sites = [...new Map(listed.map((site) => [site.mint, site])).values()];
    const infos = await this.#base.db.getAll<{ info: { name: string } }>(
      sites.map((site) => `${prefixOf(site)}info`),
    );
    return sites.map(({ mint }, i) => ({
      url: mint,
      units: this.#members.at(mint).map(({ unit }) => unit),
      name: infos[i]?.info.name ?? '',
    }));
  }

  /** Trusts a mint with the user's money, and gives its Wallet. */
  async addMint(url: string, options: Api.UnitOptions = {}): Promise<Wallet> {
    const [site, unit] = [await findSite(this.#base.db, normalizeMintUrl(url)), this.#unitOf(options)];
    const { wallet } = await this.#members.member({ mint: site.mint, unit });
    await enlist(this.#base, site, ledgerOf(this.#base, site, unit));
    await this.#members.refresh();
    return wallet;
  }

  /** The Wallet of a trusted mint. A mint with one unit needs no `unit`. */
  async wallet(url: string, options: Api.UnitOptions = {}): Promise<Wallet> {
    const wallets = await this.#require(url);
    const unit = options.unit === undefined && wallets.length === 1 ? wallets[0].unit : this.#unitOf(options);
    const listed = wallets.find((wallet) => wallet.unit === unit);
    return listed ? (await this.#members.member(listed)).wallet : this.addMint(url, { unit });
  }

  /** Refused while the mint holds money or may get some. Its history comes back with `addMint`. */
  async removeMint(url: string): Promise<void> {
    const wallets = await this.#require(url);
    await delist(this.#base, wallets, () => this.#atEach(wallets, { checkEmpty: {} }));
    await this.#members.refresh();
  }

  /**
   * Follows a mint to a new URL, which then gets its ecash and the login. Anyone can copy a mint's
   * public keys, so do this only on its operator's word. Wallets of the old URL are closed.
   */
  async moveMint(oldUrl: string, newUrl: string, { signal }: CallOptions = {}): Promise<void> {
    const [wallets, url] = [await this.#require(oldUrl), normalizeMintUrl(newUrl)];
    const [{ mint }] = wallets;
    if (url === mint) return;
    const other = await findSite(this.#base.db, url);
    const isKnown = this.#members.at(url).length > 0 || other.former.length > 0;
    if (isKnown && other.mint !== mint)
      throw new NutveilError(
        'wrong-mint',
        'The new URL is that of another mint of this wallet. Nothing was changed.',
      );
    await this.#atEach(wallets, { checkMove: { url } }, signal);
    await recordMove(this.#base, mint, url);
    await this.#members.refresh();
  }

  balance(): Promise<Api.Balances> {
    return balancesOf(this.#members.listed);
  }

  /** Newest first. To `reclaim`, `resume` or `watch` an entry, use the Wallet of its `mint`. */
  async history(options: One.HistoryOptions = {}): Promise<Api.MintOperation[]> {
    return historyOf(this.#members, limitOf(options), optionalText('before', options.before));
  }

  /** A token of a mint that is not trusted fails with 'unknown-mint' and its `mint`, which is not contacted. */
  async receive(pasted: string, options: One.ReceiveOptions = {}): Promise<Api.MintOperation> {
    return this.#take(pasted, options, (wallet) => wallet.receive(pasted, options));
  }

  /** Asks for ecash of any trusted mint. */
  async createPaymentRequest(
    options: One.PaymentRequestOptions & Api.UnitOptions = {},
  ): Promise<One.CreatedRequest> {
    const unit = this.#unitOf(options);
    const mints = this.#mintsOf(unit);
    if (mints.length === 0)
      throw new NutveilError('unknown-mint', `No trusted mint has ${unit}. Call addMint first.`);
    return (await this.#hub(unit).call({ createRequest: requestOrder(options, mints) }, undefined)).asked;
  }

  async settleRequest(payment: string, options: One.SettleOptions = {}): Promise<Api.MintOperation> {
    return this.#take(payment, options, (wallet) => wallet.settleRequest(payment, options));
  }

  /** Moves money between two mints over Lightning. The result is 'pending' while that takes its time. */
  async transfer(options: Api.TransferOptions): Promise<Api.MintOperation> {
    const [unit, amount] = [this.#unitOf(object('The options', options)), amountText(options.amount)];
    const limit = options.maxFee !== undefined && { promised: amountText(options.maxFee, 0) };
    const [[from], [to]] = [await this.#require(options.from), await this.#require(options.to)];
    const { operation } = await this.#hub(unit).call(
      { transfer: { from: from.mint, to: to.mint, amount, ...limit } },
      options.signal,
    );
    const [transfer] = await operationsOf(this.#members, [operation.id]);
    return transfer ?? placed(toOperation(operation), { mint: from.mint, unit });
  }

  /** Finds the cheapest way to pay a pasted text. Each mint that holds enough is asked for its price, and so learns the payee. */
  async previewPay(pasted: string, options: Api.PreviewPayOptions = {}): Promise<Api.PayPreview> {
    const unit = this.#unitOf(options);
    const previewPay = { ...destinationOf(pasted, options), mints: this.#mintsOf(unit) };
    return toPreview((await this.#hub(unit).call({ previewPay }, options.signal)).proposal, unit);
  }

  /** Carries a preview out. Calling it again with the same one never pays twice. */
  async pay(preview: Api.PayPreview, { signal }: CallOptions = {}): Promise<Api.Payment> {
    const { unit, proposal } = planOf(preview);
    const { operations } = await this.#hub(unit).call({ pay: proposal }, signal);
    return toPayment(
      operations.map((part, i) => placed(toOperation(part), { mint: proposal.parts[i]?.from ?? '', unit })),
    );
  }

  /** Restores all mints at once. One that fails has an `error` in the result, and holds up no other. */
  async restore(options: Api.MultiRestoreOptions = {}): Promise<Api.RestoredAt[]> {
    const { signal, onProgress } = options;
    const { gap } = restoreOrder({ gap: options.gap });
    const restoreAt = async ({ mint, unit }: Listed): Promise<Api.RestoredAt> => {
      let found: One.Restored = { available: 0n, pending: 0n };
      const follow = (progress: One.RestoreProgress) => {
        found = { available: progress.available, pending: progress.pending };
        onProgress?.({ ...progress, mint, unit });
      };
      try {
        const { wallet } = await this.#members.member({ mint, unit });
        return {
          ...(await wallet.restore({ gap, signal, onProgress: follow })),
          mint,
          unit,
          error: undefined,
        };
      } catch (error) {
        const { code, message } = named(error);
        return { ...found, mint, unit, error: { code, message } };
      }
    };
    const results = await Promise.all(this.#members.listed.map(restoreAt));
    throwIfAborted(this.#base.signal(signal));
    return results;
  }

  /** The backup. The list of mints is not in it: `exportBackup` and `nutveil/nostr` can keep that. */
  async exportMnemonic(): Promise<string> {
    return ((await readIdentity(this.#base.db)) as Identity).mnemonic;
  }

  /**
   * Seals the database under a new password, or with an explicit `undefined` under none, in one commit.
   * Other tabs go on, but one that is asleep then fails with 'password-required'.
   */
  changePassword(...given: [next: string | undefined]): Promise<void> {
    return changePassword(this.#base, given);
  }

  /** One sealed file with what the mnemonic cannot bring back. */
  exportBackup(options: ExportOptions): Promise<string> {
    return exportBackup(this.#base, options);
  }

  /** Merges a backup, or takes the money out of one of cashu.me. It trusts the file's mints, and none holds up another. */
  importBackup(file: string | Uint8Array, options: ImportOptions = {}): Promise<ImportedBackup> {
    const loopAt = async (place: Api.Place, former: string[]) => {
      if (former.length > 0) await recordArrival(this.#base, { mint: place.mint, former });
      await this.addMint(place.mint, { unit: place.unit });
      return (await this.#members.member(place)).loop;
    };
    return importBackup(this.#base, { loop: this.#hub(this.#unit), loopAt }, file, options);
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Api.MultiMintEvents>(
    event: Name,
    listener: (value: Api.MultiMintEvents[Name]) => void,
  ): () => void {
    return this.#events.on(event, listener);
  }

  /** Closes every mint's Wallet too. */
  close(): Promise<void> {
    return this.#base.close();
  }

  #unitOf({ unit }: Api.UnitOptions): string {
    return unitOf(unit ?? this.#unit);
  }

  #mintsOf(unit: string): string[] {
    return this.#members.listed.filter((wallet) => wallet.unit === unit).map(({ mint }) => mint);
  }

  /** A Wallet that was opened by itself adds its mint without a word, so the list is read again before a refusal. */
  async #require(url: string): Promise<[Listed, ...Listed[]]> {
    if (this.#members.at(normalizeMintUrl(url)).length === 0) await this.#members.refresh();
    return this.#members.require(url);
  }

  #atEach(wallets: Listed[], job: Parameters<Loop['call']>[0], signal?: AbortSignal) {
    return Promise.all(
      wallets.map(async (place) => (await this.#members.member(place)).loop.call(job, signal)),
    );
  }

  async #take(
    pasted: string,
    { offline }: One.ReceiveOptions,
    take: (wallet: Wallet) => Promise<One.Operation>,
  ): Promise<Api.MintOperation> {
    const { mint, unit } = (await decodePayment(this.#base.core, pasted)).token;
    const wallets = await this.#require(mint).catch((error) =>
      Promise.reject(hasCode(error, 'invalid-url') ? unknownMint(mint) : error),
    );
    // A unit that is new takes the network.
    const isListed = wallets.some((wallet) => wallet.unit === unit?.toLowerCase());
    const wallet = await this.wallet(mint, { unit: isListed || !offline ? unit : wallets[0].unit });
    return placed(await take(wallet), { mint: wallet.mintUrl, unit: wallet.unit });
  }

  /** The loop for jobs that span mints. */
  #hub(unit: string): Loop {
    const context = { ...this.#base, mint: '', former: [], prefix: 'all/' };
    const loopAt = async (url: string) => {
      const { mintUrl: mint } = await this.wallet(url, { unit });
      return (await this.#members.member({ mint, unit })).loop;
    };
    return new Loop(context, new Ledger(context, unit), { seed: this.#seed, loopAt });
  }
}
