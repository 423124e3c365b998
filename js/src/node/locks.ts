import { later } from '../timing.js';
import type { Connection } from './connection.js';
import type { Users } from './users.js';

const RELEASE_AGAIN = 250;

/** Named locks between processes. The lowest ticket of a living user holds the name, so all get their turn. */
export class Locks {
  readonly #file: Connection;
  readonly #users: Users;

  constructor(file: Connection, users: Users) {
    this.#file = file;
    this.#users = users;
  }

  async hold<T>(name: string, work: () => Promise<T>): Promise<T> {
    const file = this.#file;
    const { lastInsertRowid: ticket } = await file.share(() =>
      file.sql('INSERT INTO locks (name, user) VALUES (?, ?)').run(name, this.#users.self),
    );
    try {
      for (let looks = 0; await file.read(() => this.#isBehind(name, ticket)); looks++)
        await file.pause(looks);
      return await work();
    } finally {
      this.#release(ticket);
    }
  }

  /** Drops the tickets of all but these users. Call it in a write transaction. */
  keepOnly(users: readonly string[]): void {
    this.#file
      .sql('DELETE FROM locks WHERE user NOT IN (SELECT value FROM json_each(?))')
      .run(JSON.stringify(users));
  }

  #isBehind(name: string, ticket: number | bigint): boolean {
    return this.#file
      .sql<{ user: string }>('SELECT user FROM locks WHERE name = ? AND ticket < ?')
      .all(name, ticket)
      .some(({ user }) => this.#users.isAlive(user));
  }

  /** The work's result stands even if the disk is full just now. */
  #release(ticket: number | bigint): void {
    const file = this.#file;
    file
      .share(() => file.sql('DELETE FROM locks WHERE ticket = ?').run(ticket))
      .catch(() => file.lifetime.aborted || later(RELEASE_AGAIN, () => this.#release(ticket)));
  }
}
