// The stored BATs, shared by all tabs. Each is one record, which is deleted before the BAT is sent.
import type { Context } from '../context.js';
import type { PooledBat } from '../core/calls.js';
import { ignore } from '../errors.js';
import type { Reader, Transaction } from '../store/database.js';
import { orAbort, throwIfAborted } from '../timing.js';
import type { AuthParts } from './parts.js';

export class Pool {
  readonly #context: Context;
  readonly #auth: AuthParts;
  readonly #bats: string;
  /** Counts logouts, so that a top-up begun before one is dropped. */
  readonly #epoch: string;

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
      const [taken] = await this.remove(1);
      if (taken) return { id: taken.bat.id, header: taken.header };
      await orAbort(this.#auth.topUp.whenEmpty(), signal);
    }
  }

  /** Deletes and returns `count` BATs, or none if there are fewer. `also` joins the same transaction. */
  async remove(
    count: number,
    also?: (transaction: Transaction, taken: PooledBat[]) => void,
  ): Promise<PooledBat[]> {
    const { db } = this.#context;
    const { bats, left } = await db.transact(this.#bats, async (transaction) => {
      // Keys end in a hash, so this order tells nothing of the order of issue.
      const all = await db.keys(this.#bats);
      const keys = all.length < count ? [] : all.slice(0, count);
      const found = (await transaction.getAll<PooledBat>(keys)).filter((entry) => entry !== undefined);
      for (const key of keys) transaction.delete(key);
      also?.(transaction, found);
      return { bats: found, left: all.length - keys.length };
    });
    if (bats.length > 0) {
      this.#auth.status.changed().catch(ignore);
      this.#auth.topUp.scheduleIfLow(left);
    }
    return bats;
  }

  /** Stores BATs. `admit` decides which of them, inside the same transaction. */
  async add(admit: (transaction: Transaction) => Promise<PooledBat[]>): Promise<number> {
    const added = await this.#context.db.transact(this.#bats, async (transaction) => {
      const admitted = await admit(transaction);
      for (const entry of admitted) transaction.put(this.#keyOf(entry.bat.id, entry.ref), entry);
      return admitted.length;
    });
    await this.#auth.status.changed();
    return added;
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
      await db.transact(this.#bats, async (transaction) => {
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
    await db.transact(this.#bats, async (transaction) => {
      for (const key of await db.keys(this.#bats)) transaction.delete(key);
      transaction.put(this.#epoch, ((await this.epoch(transaction)) ?? 0) + 1);
    });
    await this.#auth.status.changed();
  }
}
