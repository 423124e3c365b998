import type Sqlite from 'better-sqlite3';
import { NutveilError } from '../errors.js';
import { between, sleep, throwIfAborted } from '../timing.js';
import type { Driver } from './driver.js';
import { isBusy, storageError, unavailable } from './errors.js';
import { ensureDatabase, inodeOf, makePrivate, partsOf } from './files.js';
import { checkVersion, setUp } from './schema.js';

/** How long another process's write may take, in milliseconds. */
const PATIENCE = 15_000;
const LONGEST_PAUSE = 20;
/** How often to try for a moment at which no other process uses the log. It takes about a second. */
const LOG_LOOKS = 100;

/** Transactions on the file. While another process writes, they wait without blocking the event loop. */
export class Connection {
  readonly path: string;
  readonly #db: Sqlite.Database;
  readonly #inodes = new Map<string, bigint | undefined>();
  readonly #statements = new Map<string, Sqlite.Statement>();
  readonly #ending = new AbortController();

  private constructor(driver: Driver, path: string) {
    this.path = ensureDatabase(path);
    this.#db = driver(this.path);
  }

  static async open(driver: Driver, path: string): Promise<Connection> {
    let connection: Connection | undefined;
    try {
      connection = new Connection(driver, path);
      await connection.#patiently(setUp);
      makePrivate(connection.path);
      for (const part of partsOf(connection.path)) connection.#inodes.set(part, inodeOf(part));
      return connection;
    } catch (error) {
      connection?.close();
      throw storageError(error, path);
    }
  }

  /** Aborts on close. */
  get lifetime(): AbortSignal {
    return this.#ending.signal;
  }

  /** For use inside a transaction. */
  sql<Row = unknown>(source: string): Sqlite.Statement<unknown[], Row> {
    if (!this.#statements.has(source)) this.#statements.set(source, this.#db.prepare(source));
    return this.#statements.get(source) as Sqlite.Statement<unknown[], Row>;
  }

  read<T>(work: () => T): Promise<T> {
    return this.#patiently(() => this.#transaction(work).deferred());
  }

  /** A write that is on the disk when it resolves. */
  write<T>(work: () => T): Promise<T> {
    return this.#write('FULL', work);
  }

  /** A write for other processes to see. It spares the flush, since a power cut ends them too. */
  share<T>(work: () => T): Promise<T> {
    return this.#write('NORMAL', work);
  }

  /** Moves the log into the file, and so drops the old pages in both. Failing that, the last close does. */
  async emptyLog(): Promise<void> {
    for (let looks = 0; looks < LOG_LOOKS && this.#db.open && !this.#checkpoint(); looks++)
      await this.pause(looks);
  }

  /** A pause before another look at the file. It is random, so that two processes fall out of step. */
  async pause(looks: number): Promise<number> {
    const ms = between(1, Math.min(2 + looks, LONGEST_PAUSE));
    // Not with the lifetime: Node warns of a signal with many listeners.
    await sleep(ms);
    return ms;
  }

  close(): void {
    this.#ending.abort(new NutveilError('closed', 'This SqliteStore was closed. Close its wallets first.'));
    // SQLite would leave the log, and its commits, behind at the old name.
    if (this.#lostPart() === this.path) this.#checkpoint();
    this.#db.close();
  }

  #checkpoint(): boolean {
    try {
      return this.#db.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0;
    } catch {
      return false;
    }
  }

  #lostPart(): string | undefined {
    return [...this.#inodes].find(([part, inode]) => inodeOf(part) !== inode)?.[0];
  }

  #write<T>(synchronous: 'FULL' | 'NORMAL', work: () => T): Promise<T> {
    return this.#patiently((db) => {
      // SQLite would go on writing to a file that nobody can open again.
      const lost = this.#lostPart();
      if (lost)
        throw unavailable(
          `${lost} was moved, replaced or deleted while in use. Close the store, and open it again.`,
        );
      db.exec(`PRAGMA synchronous = ${synchronous}`);
      return this.#transaction(work).immediate();
    });
  }

  #transaction<T>(work: () => T): Sqlite.Transaction<() => T> {
    return this.#db.transaction(() => {
      checkVersion(this.#db);
      return work();
    });
  }

  /** Adds up its pauses instead of reading the clock, so a process that was suspended does not give up. */
  async #patiently<T>(attempt: (db: Sqlite.Database) => T): Promise<T> {
    for (let looks = 0, waited = 0; ; waited += await this.pause(looks++)) {
      throwIfAborted(this.lifetime);
      try {
        return attempt(this.#db);
      } catch (error) {
        if (!isBusy(error) || waited > PATIENCE) throw storageError(error, this.path);
      }
    }
  }
}
