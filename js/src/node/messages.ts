import { ignore } from '../errors.js';
import { coalesce, later } from '../timing.js';
import type { Connection } from './connection.js';

const POLL_INTERVAL = 50;
const MAX_KEPT = 1000;

/** Messages between processes. They are hints to look at the records again, so one that fails is dropped. */
export class Messages {
  readonly #file: Connection;
  readonly #self: string;
  readonly #flush = coalesce(() => this.#write().catch(ignore));
  #outbox: string[] = [];
  #heard = 0;
  /** Resolves once all that was sent is in the file. */
  flushed: Promise<void> = Promise.resolve();

  constructor(file: Connection, self: string) {
    this.#file = file;
    this.#self = self;
  }

  send(message: string): void {
    if (this.#outbox.push(message) > MAX_KEPT) this.#outbox.shift();
    this.flushed = this.#flush();
  }

  /** Hands on what others send from now until the file is closed. It does not keep the process alive. */
  async listen(listener: (message: string) => void): Promise<void> {
    const poll = async () => {
      const messages = await this.#unheard().catch(() => []);
      if (this.#file.lifetime.aborted) return;
      later(POLL_INTERVAL, poll);
      for (const message of messages) listener(message);
    };
    await this.#unheard();
    later(POLL_INTERVAL, poll);
  }

  /** Call it in a write transaction. */
  clear(): void {
    this.#file.sql('DELETE FROM messages').run();
  }

  async #unheard(): Promise<string[]> {
    const file = this.#file;
    const rows = await file.read(() =>
      file
        .sql<{ id: number; user: string; message: string }>('SELECT * FROM messages WHERE id > ? ORDER BY id')
        .all(this.#heard),
    );
    this.#heard = rows.at(-1)?.id ?? this.#heard;
    return rows.filter(({ user }) => user !== this.#self).map(({ message }) => message);
  }

  async #write(): Promise<void> {
    const [file, messages] = [this.#file, this.#outbox];
    this.#outbox = [];
    await file.share(() => {
      for (const message of messages)
        file.sql('INSERT INTO messages (user, message) VALUES (?, ?)').run(this.#self, message);
      file.sql('DELETE FROM messages WHERE id <= last_insert_rowid() - ?').run(MAX_KEPT);
    });
  }
}
