import { type IDBPDatabase, openDB, unwrap } from 'idb';
import { text } from '../arguments.js';
import { ignore, NutveilError } from '../errors.js';
import { tooNew } from './errors.js';
import { type Entries, type Store, Subscribers } from './store.js';

const SCHEMA_VERSION = 1;
const RECORDS = 'records';
const OPEN_TIMEOUT = 15_000;
const MAX_RECONNECTS = 2;
/** What browsers throw for a connection that they have closed, and for the transactions that were on it. */
const LOST_CONNECTION = ['InvalidStateError', 'UnknownError', 'AbortError', 'TransactionInactiveError'];

type Connection = IDBPDatabase<{ [RECORDS]: { key: string; value: string } }>;

/** The default store. Tabs take turns through Web Locks and hear of each other over a BroadcastChannel. */
export class IndexedDbStore implements Store {
  readonly #name: string;
  readonly #subscribers = new Subscribers();
  #connection: Promise<Connection> | undefined;
  #channel: BroadcastChannel | undefined;

  constructor(name = 'nutveil') {
    this.#name = text('name', name);
  }

  read(keys: readonly string[]): Promise<(string | undefined)[]> {
    return this.#use((db) => {
      const { store, done } = db.transaction(RECORDS);
      done.catch(ignore);
      return Promise.all(keys.map((key) => store.get(key)));
    });
  }

  keys(prefix: string): Promise<string[]> {
    return this.#use((db) => db.getAllKeys(RECORDS, IDBKeyRange.bound(prefix, `${prefix}\uffff`)));
  }

  commit(changes: Entries, expected: Entries): Promise<boolean> {
    return this.#use(async (db) => {
      const transaction = db.transaction(RECORDS, 'readwrite', { durability: 'strict' });
      const { store, done } = transaction;
      done.catch(ignore);
      const held = await Promise.all(
        [...expected].map(async ([key, value]) => (await store.get(key)) === value),
      );
      if (held.includes(false)) return false;
      try {
        // Without a promise for each: a write that fails aborts the transaction.
        const raw = unwrap(store);
        for (const [key, value] of changes) {
          if (value === undefined) raw.delete(key);
          else raw.put(value, key);
        }
      } catch (error) {
        // Left alone, the transaction would commit the changes before the one that failed.
        transaction.abort();
        throw error;
      }
      transaction.commit?.();
      await done.catch((error) => Promise.reject(transaction.error ?? error));
      return true;
    });
  }

  async lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    await this.#connect();
    return navigator.locks.request(`nutveil/${encodeURIComponent(this.#name)}/${name}`, () => work());
  }

  publish(message: string): void {
    this.#channel?.postMessage(message);
    this.#subscribers.notify(message);
  }

  subscribe(listener: (message: string) => void): () => void {
    this.#listen();
    return this.#subscribers.add(listener);
  }

  async close(): Promise<void> {
    this.#channel?.close();
    this.#channel = undefined;
    await this.#disconnect();
  }

  #listen(): void {
    this.#channel ??= new BroadcastChannel(`nutveil/${this.#name}`);
    this.#channel.onmessage = ({ data }) => typeof data === 'string' && this.#subscribers.notify(data);
  }

  async #disconnect(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    await connection?.then((db) => db.close(), ignore);
  }

  #connect(): Promise<Connection> {
    this.#connection ??= this.#open().catch((error) => {
      this.#connection = undefined;
      throw storageError(error);
    });
    return this.#connection;
  }

  async #open(): Promise<Connection> {
    if (typeof indexedDB === 'undefined' || !globalThis.navigator?.locks) {
      throw new NutveilError(
        'storage-unavailable',
        'IndexedDB and Web Locks are needed, which takes a page on https or localhost. Elsewhere pass a store: the SqliteStore of nutveil/node, or a MemoryStore, which keeps nothing.',
      );
    }
    const opening: Promise<Connection> = openDB(this.#name, SCHEMA_VERSION, {
      upgrade: (db) => void db.createObjectStore(RECORDS),
      // Makes way for a newer release or a deletion. The next use connects again.
      blocking: () => void this.#disconnect(),
      terminated: () => void this.#disconnect(),
    });
    const db = await new Promise<Connection>((resolve, reject) => {
      const timer = setTimeout(reject, OPEN_TIMEOUT);
      opening.then(resolve, reject).finally(() => clearTimeout(timer));
    });
    this.#listen();
    return db;
  }

  async #use<T>(work: (db: Connection) => Promise<T>): Promise<T> {
    for (let reconnects = 0; ; reconnects++) {
      const connecting = this.#connect();
      const db = await connecting;
      try {
        return await work(db);
      } catch (error) {
        // Safari drops connections without an event. A transaction that failed has changed nothing, so it is repeated.
        if (this.#connection === connecting) await this.#disconnect();
        if (
          reconnects === MAX_RECONNECTS ||
          !LOST_CONNECTION.includes((error as Error | undefined)?.name ?? '')
        )
          throw storageError(error);
      }
    }
  }
}

function storageError(error: unknown): NutveilError {
  if (error instanceof NutveilError) return error;
  const kind = (error as Error | undefined)?.name ?? 'no answer';
  if (kind === 'QuotaExceededError') {
    return new NutveilError('storage-full', "The browser's storage is full. Free some space and try again.");
  }
  if (kind === 'VersionError') return tooNew();
  return new NutveilError(
    'storage-unavailable',
    `IndexedDB is blocked or failing (${kind}). Allow this site to store data, and close its other tabs.`,
  );
}
