// The stored payments of an inbox. Each is waiting, refused or done, and the last leaves only its id.
import { NutveilError } from '../errors.js';
import type { Database, Reader } from '../store/database.js';
import type { UnsettledPayment } from './types.js';

/** For each mint, so that one that is down cannot fill the tray. */
const MAX_WAITING = 500;
const MAX_REFUSED = 500;

/** Its id is the ref of its mint, a dot, and the ref of its payload. */
export interface Kept extends UnsettledPayment {
  tries: number;
  /** When a waiting one is next tried. */
  due: number;
  /** It was refused only for its mint or unit, so another wallet or a longer list of mints may take it. */
  isForeign?: boolean;
}

const STATES = ['waiting', 'refused'] as const;
const keyOf = (state: Kept['state'] | 'done', id = '') => `nostr/${state}/${id}`;

async function read(reader: Reader, id: string): Promise<Kept | undefined> {
  return (await reader.getAll<Kept>(STATES.map((state) => keyOf(state, id)))).find(Boolean);
}

export class Tray {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  get(id: string): Promise<Kept | undefined> {
    return read(this.#db, id);
  }

  async all(): Promise<Kept[]> {
    const keys = (await this.#db.keys('nostr/')).filter((key) =>
      STATES.some((state) => key.startsWith(keyOf(state))),
    );
    return (await this.#db.getAll<Kept>(keys)).flatMap((kept) => kept ?? []);
  }

  /** Stores a payment unless it is known, and tells whether it is unsettled. */
  add(arrived: Pick<Kept, 'id' | 'payload' | 'mint'>): Promise<boolean> {
    return this.#db.transact('nostr', async (transaction) => {
      if (await transaction.get(keyOf('done', arrived.id))) return false;
      if (await read(transaction, arrived.id)) return true;
      if ((await this.#db.keys(keyOf('waiting', arrived.id.split('.')[0]))).length >= MAX_WAITING)
        throw new NutveilError(
          'limit-exceeded',
          `${MAX_WAITING} payments are waiting for one mint. More stay at the relays for now.`,
        );
      const kept: Kept = { ...arrived, state: 'waiting', error: undefined, tries: 0, due: 0 };
      transaction.put(keyOf('waiting', arrived.id), kept);
      return true;
    });
  }

  /** With no room for one more refusal it is dropped, but not marked as done: a flood pushes nothing out. */
  update(kept: Kept): Promise<void> {
    return this.#db.transact('nostr', async (transaction) => {
      const before = await read(transaction, kept.id);
      if (!before) return;
      const isNewRefusal = kept.state === 'refused' && before.state !== 'refused';
      transaction.delete(keyOf(before.state, kept.id));
      if (isNewRefusal && (await this.#db.keys(keyOf('refused'))).length >= MAX_REFUSED) return;
      transaction.put(keyOf(kept.state, kept.id), kept);
    });
  }

  finish(id: string): Promise<void> {
    return this.#db.transact('nostr', async (transaction) => {
      for (const state of STATES) transaction.delete(keyOf(state, id));
      transaction.put(keyOf('done', id), true);
    });
  }
}
