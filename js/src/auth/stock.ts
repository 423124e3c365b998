// The stored BATs, shared by all tabs. Each is one record, which is deleted before the BAT is sent.
import type { Context } from '../context.js';
import type { PooledBat } from '../core/calls.js';
import type { Reader, Transaction } from '../store/database.js';
import { between, coalesce } from '../timing.js';
import type { Settings } from './options.js';
import { firstUsable, heldUntil, type Records, recordsOf } from './records.js';
import type { Status } from './status.js';

export interface TakenBat {
  id: string;
  header: string;
}

/** How many BATs are read ahead, so that taking one costs a single transaction. */
const READ_AHEAD = 32;

export class Stock {
  readonly #context: Context;
  readonly #status: Status;
  readonly #records: Records;
  readonly #separation: Settings['separation'];
  #claims: (() => Promise<PooledBat | undefined>)[] = [];
  #contended = false;

  constructor(context: Context, { separation }: Settings, status: Status) {
    this.#context = context;
    this.#status = status;
    this.#records = recordsOf(context);
    this.#separation = separation;
  }

  async count(): Promise<number> {
    return (await this.#context.db.keys(this.#records.bats)).length;
  }

  /** Takes one BAT for good. If none is usable, returns the time when one will be, or Infinity. */
  async take(): Promise<TakenBat | number> {
    for (;;) {
      const claim = this.#claims.shift();
      const taken = await claim?.();
      if (taken) {
        this.#status.batTaken(this.#claims.length === 0);
        return { id: taken.bat.id, header: taken.header };
      }
      // Another tab has been at the pool, so the other claims may be stale too.
      if (claim) this.#claims = [];
      this.#contended ||= claim !== undefined;
      const usableAt = await this.#readAhead();
      if (usableAt > 0) return usableAt;
    }
  }

  /** Returns 0 if there are usable BATs, or else when there will be. */
  readonly #readAhead = coalesce(async () => {
    const { db } = this.#context;
    if (this.#claims.length > 0) return 0;
    const all = await db.keys(this.#records.bats);
    // Keys go by a hash, so their order tells nothing of the order of issue. Tabs that meet move apart.
    const keys = all.filter((key) => heldUntil(key, this.#separation) === 0);
    const start = this.#contended ? Math.floor(between(0, keys.length)) : 0;
    this.#contended = false;
    this.#claims = await db.claims([...keys.slice(start), ...keys.slice(0, start)].slice(0, READ_AHEAD));
    if (keys.length > 0) return 0;
    if (all.length === 0) await this.#status.changed();
    return firstUsable(all, this.#separation);
  });

  /** Deletes and returns `count` BATs, or none if there are fewer. `also` joins the same transaction. */
  remove(
    count: number,
    also?: (transaction: Transaction, taken: PooledBat[]) => void,
    keysetId?: string,
  ): Promise<PooledBat[]> {
    return this.#change(async (transaction) => {
      const all = await this.keysOf(keysetId);
      const keys = all.length < count ? [] : all.slice(0, count);
      const found = (await transaction.getAll<PooledBat>(keys)).filter((entry) => entry !== undefined);
      for (const key of keys) transaction.delete(key);
      also?.(transaction, found);
      return found;
    });
  }

  /** Stores BATs, which wait until `usableAt` if it is given. `admit` decides which, in the same transaction. */
  add(admit: (transaction: Transaction) => Promise<PooledBat[]>, usableAt?: number): Promise<number> {
    return this.#change(async (transaction) => {
      const admitted = await admit(transaction);
      // The time is in the key, so that finding a usable BAT reads no record.
      const hold = usableAt ? `@${usableAt}` : '';
      for (const entry of admitted) transaction.put(this.#prefixOf(entry.bat.id) + entry.ref + hold, entry);
      return admitted.length;
    });
  }

  /** The keys of all BATs, or of one keyset's. */
  keysOf(keysetId?: string): Promise<string[]> {
    return this.#context.db.keys(keysetId === undefined ? this.#records.bats : this.#prefixOf(keysetId));
  }

  isOf(keysetId: string, key: string): boolean {
    return key.startsWith(this.#prefixOf(keysetId));
  }

  async drop(keys: string[]): Promise<void> {
    if (keys.length === 0) return;
    await this.#change(async (transaction) => {
      for (const key of keys) transaction.delete(key);
    });
  }

  /** Changes with every `clear`. */
  epoch(reader: Reader = this.#context.db): Promise<number | undefined> {
    return reader.get(this.#records.logouts);
  }

  /** Drops every BAT, and any top-up that is under way. `also` joins the same transaction. */
  clear<T>(also?: (transaction: Transaction) => Promise<T>): Promise<T | undefined> {
    const { bats, logouts, topUps } = this.#records;
    return this.#change(async (transaction) => {
      // Each batch writes this record, so reading it makes one that arrives now a conflict.
      await transaction.get(topUps);
      await transaction.deleteAll(bats);
      transaction.put(logouts, ((await this.epoch(transaction)) ?? 0) + 1);
      return also?.(transaction);
    });
  }

  async #change<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const result = await this.#context.db.transact(this.#records.bats, work);
    this.#claims = [];
    await this.#status.changed();
    return result;
  }

  #prefixOf(keysetId: string): string {
    return `${this.#records.bats}${encodeURIComponent(keysetId)}/`;
  }
}
