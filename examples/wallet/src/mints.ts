// The Wallet of each trusted mint, kept up to date, for the parts of the page that deal with one mint.
import type { Balances, MultiMintWallet, Wallet } from 'nutveil';
import { hasCode } from './errors.js';
import { toastFailure } from './ui/toast.js';

type Visitor = (wallet: Wallet, gone: AbortSignal) => void;

export const addressOf = (url: string): string => url.replace(/^https?:\/\//, '');

/** Without the characters that could reverse the text after it. */
export const nameOf = (wallet: Wallet): string =>
  wallet.auth.info.name.replace(/\p{Bidi_Control}/gu, '') || 'Unnamed mint';

/** A mint can call itself anything, so wherever the user decides, its address stands beside its name. */
export const labelOf = (wallet: Wallet): string => `${nameOf(wallet)} (${addressOf(wallet.mintUrl)})`;

export class Mints {
  readonly #all: MultiMintWallet;
  readonly #ended: AbortSignal;
  readonly #open = new Map<Wallet, AbortController>();
  readonly #visitors: Visitor[] = [];
  readonly #listeners: (() => void)[] = [];
  #balances: Balances = {};
  #reading: Promise<void> = Promise.resolve();

  constructor(all: MultiMintWallet, ended: AbortSignal) {
    this.#all = all;
    this.#ended = ended;
    all.on('mints', () => this.refresh().catch(toastFailure));
    all.on('balance', (balances) => {
      this.#balances = balances;
    });
  }

  get wallets(): Wallet[] {
    return [...this.#open.keys()];
  }

  /** A backup may bring other units, which this page shows but does not spend. */
  get inSats(): Wallet[] {
    return this.wallets.filter(({ unit }) => unit === 'sat');
  }

  get urls(): string[] {
    return this.wallets.map(({ mintUrl }) => mintUrl);
  }

  at(url: string): Wallet | undefined {
    return this.wallets.find(({ mintUrl }) => mintUrl === url);
  }

  nameAt(url: string): string {
    const wallet = this.at(url);
    return wallet ? nameOf(wallet) : addressOf(url);
  }

  available({ unit, mintUrl }: Wallet): bigint {
    return this.#balances[unit]?.mints[mintUrl]?.available ?? 0n;
  }

  /** The first request to a mint is made here. */
  async add(url: string): Promise<Wallet> {
    const wallet = await this.#all.addMint(url);
    await this.refresh();
    return wallet;
  }

  /** Visits each mint, and each that is added later. */
  forEach(visit: Visitor): void {
    this.#visitors.push(visit);
    for (const [wallet, removal] of this.#open) visit(wallet, this.#gone(removal));
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** One at a time, so that an older list never replaces a newer one. */
  refresh(): Promise<void> {
    const read = () => this.#read();
    this.#reading = this.#reading.then(read, read);
    return this.#reading;
  }

  #gone(removal: AbortController): AbortSignal {
    return AbortSignal.any([removal.signal, this.#ended]);
  }

  async #read(): Promise<void> {
    // One that does not open must not keep the user from the others.
    const skip = (error: unknown) => void (hasCode(error, 'unknown-mint') || toastFailure(error));
    const listed = await this.#all.mints();
    const wallets = await Promise.all(listed.map(({ url }) => this.#all.wallet(url).catch(skip)));
    this.#balances = await this.#all.balance();
    for (const [wallet, removal] of this.#open) {
      if (wallets.includes(wallet)) continue;
      this.#open.delete(wallet);
      removal.abort();
    }
    for (const wallet of wallets) {
      if (!wallet || this.#open.has(wallet)) continue;
      const removal = new AbortController();
      this.#open.set(wallet, removal);
      for (const visit of this.#visitors) visit(wallet, this.#gone(removal));
    }
    for (const listener of this.#listeners) listener();
  }
}
