// The stored BATs, shared by all tabs. Each is one record, which is deleted before the BAT is sent.
import type { Context } from '../context.js';
import type { PooledBat } from '../core/calls.js';
import type { Reader, Transaction } from '../store/database.js';
import { between, coalesce, orAbort, throwIfAborted } from '../timing.js';
import type { AuthParts } from './parts.js';

/** How many BATs are read ahead, so that taking one costs a single transaction. */
const READ_AHEAD = 32;

export class Pool {
  readonly #context: Context;
  readonly #auth: AuthParts;
  readonly #bats: string;
  /** Counts logouts, so that a top-up begun before one is dropped. */
  readonly #epoch: string;
  #claims: (() => Promise<PooledBat | undefined>)[] = [];
  #contended = false;

  constructor(context: Context, auth: AuthParts) {
    this.#context = context;
    this.#auth = auth;
    this.#bats = `${context.prefix}bat/`;
    this.#epoch = `${context.prefix}logouts`;
  }

  async count(): Promise<number> {
    return (await this.#context.db.keys(this.#bats)).length;
  }

  /** Takes one BAT for good, and returns it as a header. Waits for a top-up only if there is none. */
  async take(signal: AbortSignal): Promise<{ id: string; header: string }> {
    for (;;) {
      throwIfAborted(signal);
      const claim = this.#claims.shift();
      const taken = await claim?.();
      if (taken) {
        this.#auth.status.batTaken(this.#claims.length === 0);
        return { id: taken.bat.id, header: taken.header };
      }
      // Another tab has been at the pool, so the other claims may be stale too.
      if (claim) this.#claims = [];
      this.#contended ||= claim !== undefined;
      if (!(await this.#readAhead())) await orAbort(this.#auth.topUp.whenEmpty(), signal);
    }
  }

  /** Tells whether the pool holds any BAT. */
  readonly #readAhead = coalesce(async () => {
    const { db } = this.#context;
    if (this.#claims.length > 0) return true;
    // Keys end in a hash, so their order tells nothing of the order of issue. Tabs that meet move apart.
    const keys = await db.keys(this.#bats);
    const start = this.#contended ? Math.floor(between(0, keys.length)) : 0;
    this.#contended = false;
    this.#claims = await db.claims([...keys.slice(start), ...keys.slice(0, start)].slice(0, READ_AHEAD));
    if (keys.length === 0) await this.#auth.status.changed();
    return keys.length > 0;
  });

  /** Deletes and returns `count` BATs, or none if there are fewer. `also` joins the same transaction. */
  async remove(
    count: number,
    also: (transaction: Transaction, taken: PooledBat[]) => void,
  ): Promise<PooledBat[]> {
    const { db } = this.#context;
    const bats = await this.#change(async (transaction) => {
      const all = await db.keys(this.#bats);
      const keys = all.length < count ? [] : all.slice(0, count);
      const found = (await transaction.getAll<PooledBat>(keys)).filter((entry) => entry !== undefined);
      for (const key of keys) transaction.delete(key);
      also(transaction, found);
      return found;
    });
    if (bats.length > 0) this.#auth.status.batTaken(true);
    return bats;
  }

  /** Stores BATs. `admit` decides which of them, inside the same transaction. */
  async add(admit: (transaction: Transaction) => Promise<PooledBat[]>): Promise<number> {
    const added = await this.#change(async (transaction) => {
      const admitted = await admit(transaction);
      for (const entry of admitted) transaction.put(this.#keyOf(entry.bat.id, entry.ref), entry);
      return admitted.length;
    });
    await this.#auth.status.changed();
    return added;
  }

  async #change<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const result = await this.#context.db.transact(this.#bats, work);
    this.#claims = [];
    return result;
  }

  #keyOf(keysetId: string, ref = ''): string {
    return `${this.#bats}${encodeURIComponent(keysetId)}/${ref}`;
  }

  /**
   * Drops together the BATs of keysets that the mint no longer lists as active: all such, or only
   * those of the `suspect` keyset. Tells whether the suspect is one.
   */
  async dropRetired(signal: AbortSignal, suspect?: string): Promise<boolean> {
    const { db } = this.#context;
    // Listed first: BATs that arrive during the request may be of a keyset that is newer than its reply.
    const held = await db.keys(suspect === undefined ? this.#bats : this.#keyOf(suspect));
    const active = await this.#auth.topUp.activeKeys(signal);
    const dead = held.filter((key) => !active.some(({ id }) => key.startsWith(this.#keyOf(id))));
    if (dead.length > 0) {
      await this.#change(async (transaction) => {
        for (const key of dead) transaction.delete(key);
      });
      await this.#auth.status.changed();
    }
    return !active.some(({ id }) => id === suspect);
  }

  /** Changes with every `clear`. */
  epoch(reader: Reader = this.#context.db): Promise<number | undefined> {
    return reader.get(this.#epoch);
  }

  /** Drops every BAT, and any top-up that is under way. */
  async clear(): Promise<void> {
    const { db } = this.#context;
    await this.#change(async (transaction) => {
      for (const key of await db.keys(this.#bats)) transaction.delete(key);
      transaction.put(this.#epoch, ((await this.epoch(transaction)) ?? 0) + 1);
    });
    await this.#auth.status.changed();
  }
}
