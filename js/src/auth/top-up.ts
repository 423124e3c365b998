// Obtains BATs from the mint. This is the one request that may name the user without being asked to.
import type { Context } from '../context.js';
import type { AuthKey } from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { hasCode, NutveilError } from '../errors.js';
import type { Transaction } from '../store/database.js';
import { between, orAbort } from '../timing.js';
import { AUTH_KEYS, type AuthKeys } from './auth-keys.js';
import { MintClient } from './client.js';
import type { AuthEvents } from './events.js';
import type { MintInfo } from './info.js';
import type { Settings } from './options.js';
import { recordsOf, type StoredTopUps } from './records.js';
import type { Session } from './session.js';
import type { Stock } from './stock.js';

const BAT_MINT = '/v1/auth/blind/mint';
const DEFAULT_POOL_SIZE = 100;
const MAX_BATCHES_IN_A_ROW = 20;

interface Uses {
  settings: Settings;
  events: Emitter<AuthEvents>;
  info: MintInfo;
  session: Session;
  keys: AuthKeys;
  stock: Stock;
}

/** One top-up, of one batch or several. */
interface Run {
  signal: AbortSignal;
  /** Its time was drawn at random, and no request is waiting for it. */
  unrelated?: boolean;
  /** Drawn once, since the shortest of several waits would be the one that counts. */
  chance?: number;
}

export class TopUp {
  readonly #context: Context;
  readonly #uses: Uses;
  readonly #client: MintClient;
  #urgent: Promise<unknown> | undefined;

  constructor(context: Context, uses: Uses) {
    this.#context = context;
    this.#uses = uses;
    this.#client = this.#clientThat(async () => {});
  }

  /** How many BATs a top-up aims for. */
  get target(): number {
    const { info, settings } = this.#uses;
    return settings.poolSize ?? Math.min(DEFAULT_POOL_SIZE, Math.max(1, info.current.maxBats));
  }

  /** Mints whole batches until the pool holds `least`, and returns the count. */
  fill(least: number, signal: AbortSignal, onProgress?: (count: number) => void): Promise<number> {
    return this.#fill(least, { signal }, onProgress);
  }

  /** For requests that find no BAT. They share one top-up, and so one failure. */
  whenEmpty(): Promise<unknown> {
    this.#urgent ??= this.#mintBelow(1, { signal: this.#context.lifetime }).finally(() => {
      this.#urgent = undefined;
    });
    return this.#urgent;
  }

  /** Tops up if the pool holds fewer than `least`. */
  async refill(least: number, { unrelated = false } = {}): Promise<void> {
    const run = { signal: this.#context.lifetime, unrelated };
    if (!(await this.#mintBelow(least, run))) return;
    // One batch is a full pool, even if requests have taken from it already.
    if (this.target > this.#uses.info.current.maxBats) await this.#fill(this.target, run);
  }

  /** The active auth keys, for a call of the app's. It carries the login only where that is accepted. */
  async activeKeys(signal: AbortSignal): Promise<AuthKey[]> {
    await this.#uses.info.permitted('GET', AUTH_KEYS);
    return this.#uses.keys.active(this.#client, signal);
  }

  /** If the auth key has changed under its id, trusts the new one and drops the BATs, which died with the old. */
  async acceptKeyChange(signal: AbortSignal): Promise<void> {
    const { keys, stock } = this.#uses;
    await keys.active(this.#client, signal).catch(async (error) => {
      if (!hasCode(error, 'auth-key-changed')) throw error;
      await stock.clear();
      await keys.forget();
    });
  }

  async #fill(least: number, run: Run, onProgress?: (count: number) => void): Promise<number> {
    const { stock } = this.#uses;
    for (let batches = 0; batches < MAX_BATCHES_IN_A_ROW && (await this.#mintBelow(least, run)); batches++) {
      const count = await stock.count();
      onProgress?.(count);
      if (count >= least) return count;
    }
    return stock.count();
  }

  /**
   * Mints one batch if the pool holds fewer than `least`, and tells whether it did. The lock covers only
   * this batch, so that a request at an empty pool does not wait for the rest of a long top-up.
   */
  #mintBelow(least: number, run: Run): Promise<boolean> {
    const { info, session, stock } = this.#uses;
    const mint = async () => {
      if ((await stock.count()) >= least) return false;
      const login = await session.read();
      await this.#mintBatch(run)
        .catch(async (error) => {
          if (!hasCode(error, 'bat-limit', 'mint-refused', 'network-error', 'mint-unavailable')) throw error;
          // Once more from the start: the reply was lost, the limit has fallen or the keyset has just rotated.
          await orAbort(info.reload(), run.signal);
          await this.#mintBatch(run);
        })
        .catch(async (error) => {
          // The mint has refused a refreshed token too, so this login buys nothing.
          if (hasCode(error, 'cat-refused')) await session.end(login);
          throw error;
        });
      return true;
    };
    return this.#context.db.lock(`${this.#context.prefix}top-up`, mint, run.signal);
  }

  async #mintBatch(run: Run): Promise<void> {
    const { core, db } = this.#context;
    const { info, keys, session, settings, stock } = this.#uses;
    const { signal, unrelated = false } = run;
    const epoch = await stock.epoch();
    // Without a login there is no point in the requests and the work below.
    if ((await info.needs('POST', BAT_MINT)).cat) await orAbort(session.token(), signal);
    run.chance ??= between(0, 1);
    const planned = { unrelated, separation: settings.separation, chance: run.chance };
    let quiet = await core.call('planQuiet', { ...planned, identified: false });
    // What is sent counts, not the info, which a refusal can change. And it is noted before the
    // request too: the mint has seen the user's name even if it gives nothing.
    const client = this.#clientThat(async () => {
      quiet = await core.call('planQuiet', { ...planned, identified: true });
      if (quiet.telling === 0) return;
      const { bats, topic } = recordsOf(this.#context);
      await db.transact(bats, (transaction) => this.#note(transaction, quiet.telling));
      this.#context.announce(topic);
    });

    const [authKey] = (await keys.active(client, signal)) as [AuthKey];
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
    const reply = await client.query({ path: BAT_MINT, body, signal }, []);
    const bats = await core.call('openBatch', { batch, reply });
    const { hold, telling } = quiet;
    const now = Date.now();
    const admit = async (transaction: Transaction) => {
      if ((await stock.epoch(transaction)) !== epoch) {
        throw new NutveilError('login-required', 'The user logged out during the top-up. Call auth.login().');
      }
      await this.#note(transaction, telling, now, 1);
      return bats;
    };
    await stock.add(admit, hold && now + Math.floor(hold));
  }

  /** A client for the top-up's own routes, which need no acceptance. */
  #clientThat(beforeNaming: () => Promise<void>): MintClient {
    const { events, info, session } = this.#uses;
    return new MintClient(this.#context, events, {
      version: () => info.current.version,
      needs: async (method, path) => ({ cat: (await info.needs(method, path)).cat, bat: false }),
      async obtain({ cat }, refused, signal) {
        if (!cat) return {};
        const sent = { cat: await orAbort(session.token(refused.cat), signal) };
        await beforeNaming();
        return sent;
      },
      relearn: () => info.reload(),
    });
  }

  async #note(transaction: Transaction, telling: number, now = Date.now(), added = 0): Promise<void> {
    const key = recordsOf(this.#context).topUps;
    const stored = (await transaction.get<StoredTopUps>(key)) ?? { batches: 0, quietUntil: 0 };
    const quiet = telling > 0 && { quietFrom: now, quietUntil: now + Math.floor(telling) };
    transaction.put(key, { ...stored, batches: stored.batches + added, ...quiet } satisfies StoredTopUps);
  }
}
