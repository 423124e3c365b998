// The open wallet of each listed mint. Each opens by itself, so that none waits for another.
import type { Base } from '../base.js';
import { withContext } from '../context.js';
import { ignore } from '../errors.js';
import { MINTS_TOPIC } from '../sites.js';
import { coalesce } from '../timing.js';
import { normalizeMintUrl } from '../url.js';
import type { Loop } from '../wallet/loop.js';
import { openWallet } from '../wallet/open.js';
import { type Wallet, walletOf } from '../wallet/wallet.js';
import { type Listed, readList, unknownMint } from './mint-list.js';
import type { MultiMintOptions, Place } from './types.js';

export interface Member {
  wallet: Wallet;
  loop: Loop;
}

export interface Observer {
  opened(wallet: Wallet): void;
  listChanged(): void;
}

const nameOf = ({ mint, unit }: Place) => JSON.stringify([mint, unit]);

export class Members {
  listed: Listed[] = [];
  removed: Listed[] = [];
  /** Reads the list again, and opens and closes wallets to match. */
  readonly refresh = coalesce(() => this.#refresh());
  readonly #base: Base;
  readonly #options: MultiMintOptions;
  readonly #observer: Observer;
  readonly #open = new Map<string, Promise<Member>>();
  readonly #watched = new Set<string>();

  constructor(base: Base, options: MultiMintOptions, observer: Observer) {
    this.#base = base;
    this.#options = options;
    this.#observer = observer;
    base.listen(MINTS_TOPIC, () => this.refresh().catch(ignore));
  }

  /** The wallets of a mint, by a URL that it has or has had. */
  at(url: string): Listed[] {
    return this.listed.filter(({ mint, former }) => mint === url || former.includes(url));
  }

  /** Like `at` for a URL as people type it, and never empty. */
  require(typed: string): [Listed, ...Listed[]] {
    const url = normalizeMintUrl(typed);
    const [first, ...more] = this.at(url);
    if (!first) throw unknownMint(url);
    return [first, ...more];
  }

  /** One that has failed to open, or that the app has closed, is opened again. */
  member({ mint, unit }: Place): Promise<Member> {
    const name = nameOf({ mint, unit });
    const known = this.#open.get(name);
    if (known) return known;
    const forget = () => this.#open.get(name) === opening && this.#open.delete(name);
    const { auth, background, sockets, transports } = this.#options;
    const opening: Promise<Member> = withContext(
      { mint },
      async (context) => {
        context.lifetime.addEventListener('abort', forget);
        const own = typeof auth === 'function' ? auth(context.mint) : auth;
        const opened = await openWallet(context, { mint, unit, auth: own, background, sockets, transports });
        const wallet = walletOf(context, opened);
        this.#observer.opened(wallet);
        return { wallet, loop: opened.loop };
      },
      this.#base,
    );
    opening.catch(forget);
    this.#open.set(name, opening);
    return opening;
  }

  /** A change to a removed mint's books may put it back on the list. */
  #watch(prefix: string): void {
    if (this.#watched.has(prefix)) return;
    this.#watched.add(prefix);
    const isRemoved = () => this.removed.some(({ ledger }) => ledger.prefix === prefix);
    this.#base.listen(prefix, () => isRemoved() && this.refresh().catch(ignore));
    // One may have come since the list was read.
    this.refresh().catch(ignore);
  }

  async #refresh(): Promise<void> {
    const before = this.listed.map(nameOf);
    Object.assign(this, await readList(this.#base));
    for (const { ledger } of this.removed) this.#watch(ledger.prefix);
    const names = this.listed.map(nameOf);
    for (const name of before.filter((old) => !names.includes(old))) {
      this.#open.get(name)?.then(({ wallet }) => wallet.close(), ignore);
      this.#open.delete(name);
    }
    for (const place of this.listed) this.member(place).catch(ignore);
    if (names.join() !== before.join()) this.#observer.listChanged();
  }
}
