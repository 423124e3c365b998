/** Values by key. `undefined` stands for a key that does not exist. */
export type Entries = ReadonlyMap<string, string | undefined>;

/**
 * Where a wallet keeps its records: text under text keys, shared by every tab. To write another
 * store, make it pass tests/support/store-contract.js.
 */
export interface Store {
  /** Reads the keys as they were at one moment. */
  read(keys: readonly string[]): Promise<(string | undefined)[]>;
  /** The keys that start with `prefix`, in ascending order. */
  keys(prefix: string): Promise<string[]>;
  /**
   * Applies all of `changes` durably if every key in `expected` still has that value, and otherwise
   * none of them. Tells which.
   */
  commit(changes: Entries, expected: Entries): Promise<boolean>;
  /** Runs `work` while no other user of the store holds the name. A user that dies lets go. */
  lock<T>(name: string, work: () => Promise<T>): Promise<T>;
  /** Hands a message to every subscriber in every tab, this one included. */
  publish(message: string): void;
  subscribe(listener: (message: string) => void): () => void;
  close(): Promise<void>;
}

/** How often a commit whose expectations fail is worked out again. */
export const MAX_CONFLICTS = 50;

/** The subscribers of one store in this tab. */
export class Subscribers {
  readonly #listeners = new Set<(message: string) => void>();

  add(listener: (message: string) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  notify(message: string): void {
    for (const listener of this.#listeners) listener(message);
  }
}
