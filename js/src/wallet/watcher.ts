// Keeps at unfinished operations in the background, less often as they grow older.
import { ignore } from '../errors.js';
import { between, clamp, later } from '../timing.js';
import type { Engine } from './engine.js';
import type { WalletParts } from './parts.js';
import { type Entry, isOpen, isSentToken } from './record.js';

const MINUTE = 60_000;
const SHORTEST_WAIT = 4000;
/** Where a look may cost a BAT. */
const SHORTEST_COSTLY_WAIT = 15_000;

export class Watcher {
  readonly #wallet: WalletParts;
  readonly #engine: Engine;
  readonly #timers = new Map<string, () => void>();

  constructor(wallet: WalletParts, engine: Engine) {
    this.#wallet = wallet;
    this.#engine = engine;
  }

  start(): void {
    const { auth, lifetime } = this.#wallet;
    const wake = () => this.#wake().catch(ignore);
    auth.events.on(
      'status',
      (status) => status !== 'login-required' && this.#wake('login-required').catch(ignore),
    );
    globalThis.addEventListener?.('online', wake, { signal: lifetime });
    lifetime.addEventListener('abort', () => {
      for (const cancel of this.#timers.values()) cancel();
    });
    wake();
  }

  /** Hears of every change to an entry, from any tab. So if that tab dies, this one takes over. */
  notice(entry: Entry): void {
    this.#timers.get(entry.id)?.();
    this.#timers.delete(entry.id);
    if (isOpen(entry)) this.#schedule(entry.id, this.#waitFor(entry));
  }

  /** Looks at every unfinished entry now, or only at those that an error with this code held up. */
  async #wake(heldUpBy?: string): Promise<void> {
    const entries = await this.#wallet.ledger.openEntries();
    let tokens = 0;
    for (const entry of entries.reverse()) {
      if (heldUpBy && entry.error?.code !== heldUpBy) continue;
      // Tokens are spread out, so that the times of the questions do not link them.
      if (isSentToken(entry)) tokens += between(1000, SHORTEST_WAIT);
      this.#schedule(entry.id, isSentToken(entry) ? tokens : 0);
    }
  }

  #waitFor(entry: Entry): number {
    const { policy } = this.#wallet.auth.info.current;
    const isToken = isSentToken(entry);
    const exposure =
      isToken || entry.kind === 'restore'
        ? policy.checkState
        : policy[entry.kind === 'reclaim' ? 'receive' : entry.kind];
    const least = exposure === 'open' ? SHORTEST_WAIT : SHORTEST_COSTLY_WAIT;
    const most = isToken || entry.state === 'failed' ? 60 * MINUTE : 10 * MINUTE;
    return clamp((Date.now() - entry.createdAt) / 2, least, most) * between(1, 1.5);
  }

  #schedule(id: string, wait: number): void {
    if (this.#wallet.lifetime.aborted) return;
    this.#timers.get(id)?.();
    this.#timers.set(
      id,
      later(wait, () => this.#visit(id).catch(ignore)),
    );
  }

  async #visit(id: string): Promise<void> {
    const { auth, ledger, lifetime } = this.#wallet;
    const entry = await ledger.entry(id);
    const needsLogin = entry.error?.code === 'login-required' && auth.status.current === 'login-required';
    // Asking would tell the mint who sent the token, which is for the app to decide.
    const namesSender = isSentToken(entry) && auth.info.current.policy.checkState === 'identified';
    // A failure is stored in its entry, where the app sees it.
    if (!needsLogin && !namesSender) await this.#engine.resume(id, { signal: lifetime }).catch(ignore);
    this.notice(await ledger.entry(id));
  }
}
