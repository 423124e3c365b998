// Keeps `auth.status`, the BAT count and `quietUntil` true to the database, whichever tab changed it.
import type { Context } from '../context.js';
import { Emitter } from '../emitter.js';
import { ignore } from '../errors.js';
import { randomId } from '../random.js';
import { Alarm, coalesce, later } from '../timing.js';
import type { AuthEvents, AuthStatus } from './events.js';
import type { MintInfo } from './info.js';
import type { Settings } from './options.js';
import {
  firstUsable,
  lapseOf,
  quietOf,
  type Records,
  recordsOf,
  type StoredSession,
  type StoredTopUps,
} from './records.js';

const COUNT_DELAY = 200;

export class Status {
  /** For the layers above: the database has been read again, and perhaps holds a new login. */
  readonly readings = new Emitter<{ read: { isNewLogin: boolean } }>(['read']);
  readonly #context: Context;
  readonly #settings: Settings;
  readonly #events: Emitter<AuthEvents>;
  readonly #info: MintInfo;
  readonly #records: Records;
  readonly #lapse: Alarm;
  /** Signs its announcements, since a store may hand them back only after the read that goes with them. */
  readonly #id = randomId();
  #session: StoredSession | undefined;
  #bats = 0;
  #quietUntil = 0;
  #cancelCount: (() => void) | undefined;
  #announced: string | undefined;

  constructor(context: Context, settings: Settings, events: Emitter<AuthEvents>, info: MintInfo) {
    this.#context = context;
    this.#settings = settings;
    this.#events = events;
    this.#info = info;
    this.#records = recordsOf(context);
    this.#lapse = new Alarm(context.lifetime, () => this.#read().catch(ignore));
  }

  get current(): AuthStatus {
    const { carriesLogin, rules } = this.#info.current;
    if (carriesLogin || (this.#usesBats && this.batsNeedLogin)) {
      return this.loggedIn || (!carriesLogin && this.#bats > 0) ? 'ready' : 'login-required';
    }
    return this.#settings.keyLogin && rules.restricted.length > 0 ? 'ready' : 'not-required';
  }

  get loggedIn(): boolean {
    return Date.now() < this.lapsesAt;
  }

  /** 0 without a login, and Infinity for one without a known end. */
  get lapsesAt(): number {
    return this.#session ? lapseOf(this.#session) : 0;
  }

  get accessToken(): string | undefined {
    return this.#session?.accessToken;
  }

  get bats(): number {
    return this.#bats;
  }

  /** Until when a blind request could be tied to the last top-up. 0 if there was none. */
  get quietUntil(): number {
    return this.#quietUntil;
  }

  /** Some request of a wallet's operations is held until the app accepts the mint's policy. */
  get policyChanged(): boolean {
    return this.#info.review.changed;
  }

  get batsNeedLogin(): boolean {
    return this.#info.current.policy.topUp === 'identified';
  }

  get canTopUp(): boolean {
    return this.#usesBats && (!this.batsNeedLogin || this.loggedIn);
  }

  /** Reads the first status, and follows other tabs from then on. */
  watch(): Promise<void> {
    this.#context.listen(this.#records.topic, async (what) => {
      if (what === this.#id) return;
      if (what === 'info') await this.#info.readStored().catch(ignore);
      this.#read().catch(ignore);
    });
    return this.#read();
  }

  /** Tells every tab that the login or the pool has changed. */
  changed(): Promise<void> {
    this.#context.announce(this.#records.topic, this.#id);
    return this.#read();
  }

  /** Counting the pool takes longer than taking from it, so a burst of requests is counted once, unless told `now`. */
  batTaken(now: boolean): void {
    const count = () => {
      this.#cancelCount?.();
      this.#cancelCount = undefined;
      this.changed().catch(ignore);
    };
    if (now) count();
    else this.#cancelCount ??= later(COUNT_DELAY, count);
  }

  get #usesBats(): boolean {
    const { issuesBats, rules } = this.#info.current;
    return issuesBats && (rules.blind.length > 0 || this.#settings.services.length > 0);
  }

  readonly #read = coalesce(async () => {
    const { db } = this.#context;
    const [keys, records] = await Promise.all([
      db.keys(this.#records.bats),
      db.getAll([this.#records.session, this.#records.topUps]),
    ]);
    const [session, topUps] = records as [StoredSession | undefined, StoredTopUps | undefined];
    const isNewLogin = !!session && session.id !== this.#session?.id && this.#announced !== undefined;
    if (keys.length !== this.#bats) this.#events.emit('bats', keys.length);
    this.#session = session;
    this.#bats = keys.length;
    // The BATs of a background refill matter only once they are all that is left.
    const held = keys.length > 0 ? firstUsable(keys, this.#settings.separation) : 0;
    this.#quietUntil = Math.max(topUps ? quietOf(topUps) : 0, held);
    this.#lapse.set(this.loggedIn ? this.lapsesAt : Infinity);

    const { current, review } = this.#info;
    const summary = JSON.stringify([this.current, this.loggedIn, current.policy, review]);
    if (summary !== this.#announced || isNewLogin) this.#events.emit('status', this.current);
    this.#announced = summary;
    this.readings.emit('read', { isNewLogin });
  });
}
