import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { randomId } from '../random.js';
import type { Driver } from './driver.js';
import { isBusy } from './errors.js';
import { ensureSideFile } from './files.js';

/**
 * Who has the database open. Each user holds a lock of the operating system on an empty file of its own.
 * That lock ends with the process and never sooner, so no process id or clock is involved.
 */
export class Users {
  readonly self: string = randomId();
  readonly #driver: Driver;
  readonly #path: string;
  readonly #prefix: string;
  #held: Sqlite.Database | undefined;

  constructor(driver: Driver, path: string) {
    this.#driver = driver;
    this.#path = path;
    this.#prefix = `${path}-user-`;
  }

  /** Call it in a write transaction, so that no sweep finds the file before it is locked. */
  join(): void {
    this.#held ??= this.#driver(ensureSideFile(this.#prefix + this.self, this.#path)).exec(
      'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE',
    );
  }

  leave(): void {
    this.#held?.close();
    this.#remove(this.self);
  }

  isAlive(user: string): boolean {
    let probe: Sqlite.Database | undefined;
    try {
      probe = this.#driver(this.#prefix + user);
      probe.pragma('schema_version');
      return false;
    } catch (error) {
      if (isBusy(error)) return true;
      if (existsSync(this.#prefix + user)) throw error;
      return false;
    } finally {
      probe?.close();
    }
  }

  /** Removes the files of the dead, and returns the other users that live. Call it in a write transaction. */
  sweep(): string[] {
    const start = basename(this.#prefix);
    const others = readdirSync(dirname(this.#prefix))
      .map((name) => (name.startsWith(start) ? name.slice(start.length) : ''))
      .filter((user) => /^[\da-f]{32}$/.test(user) && user !== this.self);
    const living = others.filter((user) => this.isAlive(user));
    for (const user of others) if (!living.includes(user)) this.#remove(user);
    return living;
  }

  #remove(user: string): void {
    try {
      rmSync(this.#prefix + user);
    } catch {
      // It is gone already, or the next sweep takes it.
    }
  }
}
