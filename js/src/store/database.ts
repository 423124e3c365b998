// JSON records, sealing and transactions on top of a Store.
// docs/contributing/stored-format.md lists the records.
import type { NutveilError } from '../errors.js';
import { orAbort, throwIfAborted } from '../timing.js';
import { damaged, replaced } from './errors.js';
import { FORMAT_KEY } from './format.js';
import { Keyring } from './keyring.js';
import type { Seal } from './seal.js';
import { MAX_CONFLICTS, type Store } from './store.js';
import { unlock } from './unlock.js';

export interface Reader {
  get<T>(key: string): Promise<T | undefined>;
  getAll<T>(keys: string[]): Promise<(T | undefined)[]>;
}

export interface Transaction extends Reader {
  put(key: string, value: unknown): void;
  delete(key: string): void;
  /** Deletes the keys that are stored under a prefix now. One that is added meanwhile is no conflict. */
  deleteAll(prefix: string): Promise<void>;
}

export class Database implements Reader {
  readonly store: Store;
  readonly keyring: Keyring;

  private constructor(store: Store, keyring: Keyring) {
    this.store = store;
    this.keyring = keyring;
  }

  static async open(store: Store, password: string | undefined): Promise<Database> {
    return new Database(store, new Keyring(store, await unlock(store, password)));
  }

  async get<T>(key: string): Promise<T | undefined> {
    return (await this.getAll<T>([key]))[0];
  }

  async getAll<T>(keys: string[]): Promise<(T | undefined)[]> {
    const { seal, stored } = await this.keyring.read(keys);
    return Promise.all(keys.map((key, i) => decode<T>(seal, key, stored[i])));
  }

  async keys(prefix: string): Promise<string[]> {
    return this.#open.keys(prefix);
  }

  /**
   * Reads records now, and returns for each a function that deletes it in a single transaction and
   * returns its value, or nothing if it has been taken or sealed anew meanwhile.
   */
  async claims<T>(keys: string[]): Promise<(() => Promise<T | undefined>)[]> {
    const { format, seal, stored } = await this.keyring.read(keys);
    return keys.map((key, i) => async () => {
      const expected = new Map([[key, stored[i]]]).set(FORMAT_KEY, format);
      if (await this.#open.commit(new Map([[key, undefined]]), expected))
        return decode<T>(seal, key, stored[i]);
      await this.keyring.afterConflict();
      return undefined;
    });
  }

  /** Writes one record whatever it held. */
  put(key: string, value: unknown): Promise<void> {
    return this.transact(key, async (transaction) => transaction.put(key, value));
  }

  /** Holds a name across tabs. A signal ends the wait for it; work that has begun must heed the signal itself. */
  lock<T>(name: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    let granted: () => void;
    const turn = new Promise<void>((resolve) => {
      granted = resolve;
    });
    const result = (async () =>
      this.#open.lock(name, async () => {
        granted();
        throwIfAborted(signal);
        return work();
      }))();
    return orAbort(Promise.race([turn, result]), signal).then(() => result);
  }

  /**
   * Commits what `work` wrote only if nothing that it read has changed, and otherwise runs it again.
   * So correctness never rests on the lock, which only spares tabs from repeating work.
   * If it wrote nothing, its reads are checked only for a result that `isStrict`. A signal ends the wait for the lock.
   */
  transact<T>(
    lock: string,
    work: (transaction: Transaction) => Promise<T>,
    isStrict: (result: T) => boolean = () => false,
    signal?: AbortSignal,
  ): Promise<T> {
    const attempts = async () => {
      for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
        const { format, seal } = this.keyring.era;
        const seen = new Map<string, string | undefined>([[FORMAT_KEY, format]]);
        const written = new Map<string, unknown>();
        const result = await work(this.#transaction(seen, written));
        if (written.size === 0 && !isStrict(result)) return result;
        const changes = await Promise.all([...written].map(([key, value]) => encode(seal, key, value)));
        if (await this.#open.commit(new Map(changes), seen)) return result;
        await this.keyring.afterConflict();
      }
      throw replaced();
    };
    return this.lock(`write/${lock}`, attempts, signal);
  }

  close(reason: NutveilError): void {
    this.keyring.close(reason);
  }

  get #open(): Store {
    return this.keyring.store;
  }

  #transaction(seen: Map<string, string | undefined>, written: Map<string, unknown>): Transaction {
    // The password may change between two reads. Then the commit fails, but each read is still right.
    const seals = new Map<string, Seal>();
    const getAll = async <T>(keys: string[]) => {
      const unseen = keys.filter((key) => !seen.has(key) && !written.has(key));
      if (unseen.length > 0) {
        const { seal, stored } = await this.keyring.read(unseen);
        for (const [i, key] of unseen.entries()) {
          seen.set(key, stored[i]);
          seals.set(key, seal);
        }
      }
      return Promise.all(
        keys.map(async (key) =>
          written.has(key) ? (written.get(key) as T) : decode<T>(seals.get(key) as Seal, key, seen.get(key)),
        ),
      );
    };
    return {
      getAll,
      get: async <T>(key: string) => (await getAll<T>([key]))[0],
      put: (key, value) => void written.set(key, value),
      delete: (key) => void written.set(key, undefined),
      deleteAll: async (prefix) => {
        for (const key of await this.keys(prefix)) written.set(key, undefined);
      },
    };
  }
}

async function encode(seal: Seal, key: string, value: unknown): Promise<[string, string | undefined]> {
  return [key, value === undefined ? undefined : await seal.close(key, JSON.stringify(value))];
}

async function decode<T>(seal: Seal, key: string, stored: string | undefined): Promise<T | undefined> {
  try {
    return stored === undefined ? undefined : JSON.parse(await seal.open(key, stored));
  } catch {
    throw damaged();
  }
}
