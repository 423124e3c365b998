import { invalidArgument, text } from '../arguments.js';
import { ignore } from '../errors.js';
import { FORMAT_KEY } from '../store/format.js';
import { MemoryStore } from '../store/memory.js';
import type { Entries, Store } from '../store/store.js';
import { orAbort } from '../timing.js';
import { Connection } from './connection.js';
import { loadDriver } from './driver.js';
import { absolutePath } from './files.js';
import { Locks } from './locks.js';
import { Messages } from './messages.js';
import { Users } from './users.js';

/** How long `close` waits for another process's write, in milliseconds. */
const CLOSING_PATIENCE = 1000;

/** SQLite holds UTF-8, in which half a surrogate pair would silently become another text. */
function unicode(name: string, value: string): string {
  if (/\p{Surrogate}/u.test(text(name, value))) throw invalidArgument(`${name} must be well-formed Unicode.`);
  return value;
}

/** A durable store in one SQLite file. Processes on one machine can share it, and then behave like tabs. */
export class SqliteStore implements Store {
  readonly #file: Connection;
  readonly #users: Users;
  readonly #locks: Locks;
  readonly #messages: Messages;
  /** The subscribers and the queues for locks within this store. */
  readonly #local = new MemoryStore();
  #closing: Promise<void> | undefined;

  private constructor(file: Connection, users: Users) {
    if (!(file instanceof Connection))
      throw invalidArgument('Open a store with await SqliteStore.open(path).');
    this.#file = file;
    this.#users = users;
    this.#locks = new Locks(file, users);
    this.#messages = new Messages(file, users.self);
  }

  /** Opens the file, or creates it in a folder that exists. Close the store after its wallets. */
  static async open(path: string | URL): Promise<SqliteStore> {
    const absolute = absolutePath(path);
    const driver = await loadDriver();
    const file = await Connection.open(driver, absolute);
    const store = new SqliteStore(file, new Users(driver, file.path));
    try {
      await file.share(() => {
        store.#tidy();
        store.#users.join();
      });
      await store.#messages.listen((message) => store.#local.publish(message));
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  read(keys: readonly string[]): Promise<(string | undefined)[]> {
    return this.#file.read(() => keys.map((key) => this.#get(key)));
  }

  keys(prefix: string): Promise<string[]> {
    // No UTF-8 holds the byte ff. SQLite sorts by code point, and the other stores by UTF-16 unit.
    return this.#file.read(() =>
      this.#file
        .sql<string>("SELECT key FROM records WHERE key >= :prefix AND key < :prefix || x'ff'")
        .pluck()
        .all({ prefix: unicode('A prefix', prefix) })
        .sort(),
    );
  }

  async commit(changes: Entries, expected: Entries): Promise<boolean> {
    let isResealing = false;
    const isDone = await this.#file.write(() => {
      for (const [key, value] of expected) if (this.#get(key) !== value) return false;
      isResealing = this.#isResealing(changes);
      // A page can hold a copy of a record that has moved on. Only emptying the table overwrites that.
      if (isResealing) this.#file.sql('DELETE FROM records').run();
      for (const [key, value] of changes) this.#set(unicode('A key', key), value);
      return true;
    });
    if (isDone && isResealing) await this.#file.emptyLog();
    return isDone;
  }

  lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.#local.lock(name, () => this.#locks.hold(name, work));
  }

  publish(message: string): void {
    this.#messages.send(text('A message', message));
    this.#local.publish(message);
  }

  subscribe(listener: (message: string) => void): () => void {
    return this.#local.subscribe(listener);
  }

  close(): Promise<void> {
    this.#closing ??= (async () => {
      // What is left undone here, the next open does.
      const tidied = this.#messages.flushed.then(() => this.#file.share(() => this.#tidy()));
      await orAbort(tidied, AbortSignal.timeout(CLOSING_PATIENCE)).catch(ignore);
      this.#file.close();
      this.#users.leave();
    })();
    return this.#closing;
  }

  /** Clears away this user's tickets, what the dead have left, and messages that nobody is there to hear. */
  #tidy(): void {
    const others = this.#users.sweep();
    this.#locks.keepOnly(others);
    if (others.length === 0) this.#messages.clear();
  }

  /** A change of password replaces the format record and every other. */
  #isResealing(changes: Entries): boolean {
    if (!changes.has(FORMAT_KEY)) return false;
    const keys = this.#file.sql<string>('SELECT key FROM records').pluck().all();
    return keys.length > 1 && keys.every((key) => changes.has(key));
  }

  #get(key: string): string | undefined {
    return this.#file
      .sql<string>('SELECT value FROM records WHERE key = ?')
      .pluck()
      .get(unicode('A key', key));
  }

  #set(key: string, value: string | undefined): void {
    if (value === undefined) this.#file.sql('DELETE FROM records WHERE key = ?').run(key);
    else this.#file.sql('REPLACE INTO records VALUES (?, ?)').run(key, unicode('A value', value));
  }
}
