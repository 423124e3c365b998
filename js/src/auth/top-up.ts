// Obtains BATs from the mint: when the pool is empty, when the app asks, and in the background.
import type { Context } from '../context.js';
import type { AuthKey } from '../core/calls.js';
import { hasCode, NutveilError, named } from '../errors.js';
import { between, later, orAbort } from '../timing.js';
import type { AuthParts } from './parts.js';

const DEFAULT_POOL_SIZE = 100;
const MAX_BATCHES_IN_A_ROW = 20;
const MAX_PINS = 200;

export class TopUp {
  readonly #context: Context;
  readonly #auth: AuthParts;
  readonly #pins: string;
  #urgent: Promise<unknown> | undefined;
  #cancelRefill: (() => void) | undefined;

  constructor(context: Context, auth: AuthParts) {
    this.#context = context;
    this.#auth = auth;
    this.#pins = `${context.prefix}auth-keys`;
    context.lifetime.addEventListener('abort', () => this.#cancelRefill?.());
  }

  /** How many BATs a top-up aims for. */
  get target(): number {
    return (
      this.#auth.settings.poolSize ??
      Math.min(DEFAULT_POOL_SIZE, Math.max(1, this.#auth.info.current.maxBats))
    );
  }

  /** Mints whole batches until the pool holds `least`, and returns the count. */
  async fill(least: number, signal: AbortSignal, onProgress?: (count: number) => void): Promise<number> {
    for (
      let batches = 0;
      batches < MAX_BATCHES_IN_A_ROW && (await this.#mintBelow(least, signal));
      batches++
    ) {
      const count = await this.#auth.pool.count();
      onProgress?.(count);
      if (count >= least) return count;
    }
    return this.#auth.pool.count();
  }

  /** For requests that find no BAT. They share one top-up, and so one failure. */
  whenEmpty(): Promise<unknown> {
    this.#urgent ??= this.#mintBelow(1, this.#context.lifetime).finally(() => {
      this.#urgent = undefined;
    });
    return this.#urgent;
  }

  /** A top-up names the user, so it comes at a random time, and not beside the request that took a BAT. */
  scheduleIfLow(count: number): void {
    const { refillDelay } = this.#auth.settings;
    if (!refillDelay || this.#cancelRefill || count > this.#lowWater || this.#context.lifetime.aborted)
      return;
    this.#cancelRefill = later(between(...refillDelay), async () => {
      await this.refill();
      this.#cancelRefill = undefined;
    });
  }

  /** Tops up if the pool is low and can be topped up. A failure becomes an 'error' event. */
  async refill(): Promise<void> {
    try {
      const { lifetime } = this.#context;
      if (!this.#auth.status.canTopUp || !(await this.#mintBelow(this.#lowWater + 1, lifetime))) return;
      // One batch is a full pool, even if requests have taken from it already.
      if (this.target > this.#auth.info.current.maxBats) await this.fill(this.target, lifetime);
    } catch (error) {
      if (!hasCode(error, 'closed', 'login-required')) this.#auth.events.emit('error', named(error));
    }
  }

  /** If the auth key has changed under its id, trusts the new one and drops the BATs, which died with the old. */
  async acceptKeyChange(signal: AbortSignal): Promise<void> {
    await this.activeKeys(signal).catch(async (error) => {
      if (!hasCode(error, 'auth-key-changed')) throw error;
      await this.#auth.pool.clear();
      await this.#context.db.put(this.#pins, undefined);
    });
  }

  /** Fetches the auth keys, holding each to the key first seen under its id. */
  async activeKeys(signal: AbortSignal): Promise<AuthKey[]> {
    const { core, db } = this.#context;
    if (!this.#auth.info.current.issuesBats) {
      throw new NutveilError('unsupported', 'This mint does not issue blind auth tokens (NUT-22).');
    }
    const reply = await this.#auth.client.query({
      path: '/v1/auth/blind/keys',
      credentials: 'no-bat',
      signal,
    });
    return db.transact(this.#pins, async (transaction) => {
      const pins = (await transaction.get<AuthKey[]>(this.#pins)) ?? [];
      const active = await core.call('parseAuthKeys', { reply, authKeys: pins });
      const unseen = active.filter(({ id }) => !pins.some((pin) => pin.id === id));
      if (unseen.length > 0) transaction.put(this.#pins, [...pins, ...unseen].slice(-MAX_PINS));
      return active;
    });
  }

  get #lowWater(): number {
    return Math.floor(this.target / 4);
  }

  /**
   * Mints one batch if the pool holds fewer than `least`, and tells whether it did. The lock covers only
   * this batch, so that a request at an empty pool does not wait for the rest of a long top-up.
   */
  #mintBelow(least: number, signal: AbortSignal): Promise<boolean> {
    const mint = async () => {
      if ((await this.#auth.pool.count()) >= least) return false;
      await this.#mintBatch(signal).catch(async (error) => {
        if (!hasCode(error, 'bat-limit', 'mint-refused', 'network-error', 'mint-unavailable')) throw error;
        // Once more from the start: the reply was lost, the limit has fallen or the keyset has just rotated.
        await orAbort(this.#auth.info.reload(), signal);
        await this.#mintBatch(signal);
      });
      return true;
    };
    return this.#context.db.lock(`${this.#context.prefix}top-up`, mint, signal);
  }

  async #mintBatch(signal: AbortSignal): Promise<void> {
    const { core } = this.#context;
    const { client, info, pool, session } = this.#auth;
    const path = '/v1/auth/blind/mint';
    const epoch = await pool.epoch();
    // Without a login there is no point in the requests and the work below.
    if ((await info.needs('POST', path)).cat) await orAbort(session.token(), signal);
    const [authKey] = (await this.activeKeys(signal)) as [AuthKey];
    // Always the same number, so that it says nothing about how many were used.
    const count = Math.min(this.target, info.current.maxBats);
    if (count < 1) {
      throw new NutveilError(
        'bat-limit',
        "The mint's bat_max_mint is 0, so it issues no BATs. Tell its operator.",
      );
    }
    const { body, ...batch } = await core.call('newBatch', { authKey, count });
    // Not repeated: after a lost reply the mint has signed these outputs, and would refuse them.
    const reply = await client.query({ path, body, credentials: 'no-bat', signal }, []);
    const bats = await core.call('openBatch', { batch, reply });
    await pool.add(async (transaction) => {
      if ((await pool.epoch(transaction)) === epoch) return bats;
      throw new NutveilError('login-required', 'The user logged out during the top-up. Call auth.login().');
    });
  }
}
