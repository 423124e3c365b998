// Reads a wallet's records, and changes them through Books, telling every tab.
import type { Context } from '../context.js';
import { Books, type Purse, pilesOf, readEntry, readPurse } from './books.js';
import type { Entry } from './record.js';
import type { Balance } from './types.js';

export class Ledger {
  /** The start of the keys of this wallet's records, and the topic on which changes are announced. */
  readonly prefix: string;
  readonly #context: Context;

  constructor(context: Context, unit: string) {
    this.#context = context;
    this.prefix = `${context.prefix}unit/${encodeURIComponent(unit)}/`;
  }

  purse(): Promise<Purse> {
    return readPurse(this.#context.db, this.prefix);
  }

  async balance(): Promise<Balance> {
    const purse = await this.purse();
    return {
      available: pilesOf(purse).reduce((sum, { amount, count }) => sum + BigInt(amount) * BigInt(count), 0n),
      pending: Object.values(purse.open).reduce((sum, amount) => sum + BigInt(amount), 0n),
    };
  }

  entry(id: string): Promise<Entry> {
    return readEntry(this.#context.db, this.prefix, id);
  }

  async openEntries(): Promise<Entry[]> {
    return this.#entries(Object.keys((await this.purse()).open).map((id) => `${this.prefix}entry/${id}`));
  }

  /** Newest first. */
  async history(limit: number, before: string | undefined): Promise<Entry[]> {
    const start = `${this.prefix}entry/`;
    const keys = (await this.#context.db.keys(start)).filter(
      (key) => before === undefined || key < start + before,
    );
    return this.#entries(keys.reverse().slice(0, limit));
  }

  /** Runs `work` with the entry that a quote, token or send last led to, while no other tab does the same. */
  async withLink<T>(
    name: string,
    signal: AbortSignal,
    work: (linked: Entry | undefined, link: string) => Promise<T>,
  ): Promise<T> {
    const { core, db } = this.#context;
    // Hashed, since keys are not sealed.
    const link = await core.call('ref', { text: name });
    const key = `${this.prefix}link/${link}`;
    const look = async () => {
      const id = await db.get<string>(key);
      return work(id === undefined ? undefined : await this.entry(id), link);
    };
    return db.lock(key, look, signal);
  }

  /** One atomic, durable change. `work` may run more than once, so it must change nothing but its books. */
  async change<T>(work: (books: Books) => Promise<T> | T): Promise<T> {
    const { db, announce } = this.#context;
    const { result, saved } = await db.transact('ledger', async (transaction) => {
      const books = new Books(transaction, this.prefix, await readPurse(transaction, this.prefix));
      return { result: await work(books), saved: books.saved };
    });
    announce(this.prefix, [...saved].join());
    return result;
  }

  /** Changes an entry as it is stored now, and returns it. */
  update(id: string, work: (entry: Entry, books: Books) => unknown): Promise<Entry> {
    return this.change(async (books) => {
      const entry = await books.entry(id);
      await work(entry, books);
      books.save(entry);
      return entry;
    });
  }

  async #entries(keys: string[]): Promise<Entry[]> {
    return (await this.#context.db.getAll<Entry>(keys)).filter((entry) => entry !== undefined);
  }
}
