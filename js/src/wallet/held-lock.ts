import type { Base } from '../base.js';
import { ignore } from '../errors.js';

/** At most one lock, held from one step to a later one. */
export class HeldLock {
  readonly #context: Pick<Base, 'db'>;
  #name: string | undefined;
  release: () => void = ignore;

  constructor(context: Pick<Base, 'db'>) {
    this.#context = context;
  }

  async change(name: string | undefined, signal: AbortSignal): Promise<void> {
    if (name === this.#name) return;
    this.release();
    this.#name = name;
    if (name === undefined) return;
    await new Promise<void>((granted, refused) => {
      const hold = () =>
        new Promise<void>((release) => {
          this.release = release;
          granted();
        });
      this.#context.db.lock(name, hold, signal).catch(refused);
    });
  }
}
