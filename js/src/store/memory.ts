import { ignore } from '../errors.js';
import { type Entries, type Store, Subscribers } from './store.js';

/** A store that ends with the page or process. Wallets that share one behave like tabs. */
export class MemoryStore implements Store {
  readonly #values = new Map<string, string>();
  readonly #queues = new Map<string, Promise<unknown>>();
  readonly #subscribers = new Subscribers();

  async read(keys: readonly string[]): Promise<(string | undefined)[]> {
    return keys.map((key) => this.#values.get(key));
  }

  async keys(prefix: string): Promise<string[]> {
    return [...this.#values.keys()].filter((key) => key.startsWith(prefix)).sort();
  }

  async commit(changes: Entries, expected: Entries): Promise<boolean> {
    for (const [key, value] of expected) if (this.#values.get(key) !== value) return false;
    for (const [key, value] of changes) {
      if (value === undefined) this.#values.delete(key);
      else this.#values.set(key, value);
    }
    return true;
  }

  lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#queues.get(name) ?? Promise.resolve()).then(() => work());
    const queue: Promise<unknown> = result
      .catch(ignore)
      .then(() => this.#queues.get(name) === queue && this.#queues.delete(name));
    this.#queues.set(name, queue);
    return result;
  }

  publish(message: string): void {
    this.#subscribers.notify(message);
  }

  subscribe(listener: (message: string) => void): () => void {
    return this.#subscribers.add(listener);
  }

  async close(): Promise<void> {}
}
