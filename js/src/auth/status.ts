// Keeps `auth.status` and the BAT count true to the database, whichever tab changed it.
import type { Context } from '../context.js';
import { ignore } from '../errors.js';
import { coalesce, later } from '../timing.js';
import type { AuthParts } from './parts.js';
import { isAlive, type StoredSession } from './session.js';

export type AuthStatus = 'not-required' | 'login-required' | 'ready';

const COUNT_DELAY = 200;

export class Status {
  readonly #context: Context;
  readonly #auth: AuthParts;
  readonly #topic: string;
  #session: StoredSession | undefined;
  #bats = 0;
  #cancelCount: (() => void) | undefined;
  #announced: string | undefined;

  constructor(context: Context, auth: AuthParts) {
    this.#context = context;
    this.#auth = auth;
    this.#topic = `${context.prefix}auth`;
  }

  get current(): AuthStatus {
    const { info, settings } = this.#auth;
    const { carriesLogin, rules } = info.current;
    if (carriesLogin || (this.#usesBats && this.#batsNeedLogin)) {
      return this.loggedIn || (!carriesLogin && this.#bats > 0) ? 'ready' : 'login-required';
    }
    return settings.keyLogin && rules.restricted.length > 0 ? 'ready' : 'not-required';
  }

  get loggedIn(): boolean {
    return isAlive(this.#session);
  }

  get accessToken(): string | undefined {
    return this.#session?.accessToken;
  }

  get canTopUp(): boolean {
    return this.#usesBats && (!this.#batsNeedLogin || this.loggedIn);
  }

  /** Reads the first status, and follows other tabs from then on. Returns the number of BATs. */
  async watch(): Promise<number> {
    this.#context.listen(this.#topic, async (what) => {
      if (what === 'info') await this.#auth.info.readStored().catch(ignore);
      this.#read().catch(ignore);
    });
    await this.#read();
    return this.#bats;
  }

  /** Tells every tab that the login or the pool has changed. */
  changed(): Promise<void> {
    this.#context.announce(this.#topic);
    return this.#read();
  }

  /** Counting the pool takes longer than taking from it, so a burst of requests is counted once, unless told `now`. */
  batTaken(now: boolean): void {
    const count = async () => {
      this.#cancelCount = undefined;
      await this.changed();
      this.#auth.topUp.scheduleIfLow(this.#bats);
    };
    if (now) {
      this.#cancelCount?.();
      count().catch(ignore);
    } else {
      this.#cancelCount ??= later(COUNT_DELAY, () => count().catch(ignore));
    }
  }

  get #usesBats(): boolean {
    const { info, settings } = this.#auth;
    return info.current.issuesBats && (info.current.rules.blind.length > 0 || settings.services.length > 0);
  }

  get #batsNeedLogin(): boolean {
    return this.#auth.info.current.policy.topUp === 'identified';
  }

  readonly #read = coalesce(async () => {
    const { events, info, pool, session, topUp } = this.#auth;
    const [stored, bats] = await Promise.all([session.read(), pool.count()]);
    const isNewLogin =
      stored !== undefined && stored.id !== this.#session?.id && this.#announced !== undefined;
    if (bats !== this.#bats) events.emit('bats', bats);
    this.#session = stored;
    this.#bats = bats;
    const summary = JSON.stringify([this.current, this.loggedIn, info.current.policy]);
    if (summary !== this.#announced || isNewLogin) events.emit('status', this.current);
    this.#announced = summary;
    // Also for a login that a popup or another tab finished, and that may have left without BATs.
    if (isNewLogin) topUp.scheduleIfLow(bats);
  });
}
