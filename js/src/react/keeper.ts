// Opens and closes the wallet of one provider.
import { invalidArgument, object } from '../arguments.js';
import { ignore, NutveilError } from '../errors.js';
import { onEnd } from './ending.js';
import { createLease } from './lease.js';
import type { AnyWallet, WalletProviderProps, WalletSecrets, WalletState } from './types.js';

export class Keeper {
  /** The provider's latest. */
  open: WalletProviderProps['open'];
  /** Keeps a wallet open until the function that it returns is called. */
  readonly hold = createLease((signal) => {
    signal.addEventListener('abort', () => this.#stop());
    this.#start();
  });
  readonly #listeners = new Set<() => void>();
  readonly #throwToApp: (error: unknown) => void;
  readonly #opening: WalletState;
  #state: WalletState;
  /** Aborting it closes the wallet, now or when it has opened. */
  #attempt: AbortController | undefined;
  /** Of a `reopen` in a child's effect, which runs before the provider's. */
  #secrets: WalletSecrets = {};

  constructor(open: WalletProviderProps['open'], throwToApp: (error: unknown) => void) {
    this.open = open;
    this.#throwToApp = throwToApp;
    const reopen = (secrets: WalletSecrets = {}) => {
      this.#secrets = object('The secrets', secrets);
      if (this.#attempt) this.#start();
    };
    this.#opening = { status: 'opening', wallet: undefined, error: undefined, reopen };
    this.#state = this.#opening;
  }

  readonly snapshot = (): WalletState => this.#state;
  readonly serverSnapshot = (): WalletState => this.#opening;
  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  #set(state: WalletState): void {
    this.#state = state;
    for (const listener of this.#listeners) listener();
  }

  #stop(): void {
    this.#set(this.#opening);
    this.#attempt?.abort();
    this.#attempt = undefined;
  }

  #start(): void {
    this.#stop();
    const attempt = new AbortController();
    this.#attempt = attempt;
    const { reopen } = this.#opening;
    const fail = (error: unknown) => {
      if (attempt.signal.aborted) return;
      if (error instanceof NutveilError) this.#set({ status: 'failed', wallet: undefined, error, reopen });
      else this.#throwToApp(error);
      attempt.abort();
    };
    this.#open().then((wallet) => {
      const close = () => void wallet.close().catch(ignore);
      if (attempt.signal.aborted) return close();
      attempt.signal.addEventListener('abort', close);
      onEnd(wallet, attempt.signal, fail);
      this.#set({ status: 'open', wallet, error: undefined, reopen });
    }, fail);
  }

  async #open(): Promise<AnyWallet> {
    const secrets = this.#secrets;
    this.#secrets = {};
    const wallet = typeof this.open === 'function' ? await this.open(secrets) : undefined;
    if (typeof wallet?.balance === 'function') return wallet;
    throw invalidArgument('open must be a function that gives a Wallet or a MultiMintWallet.');
  }
}
