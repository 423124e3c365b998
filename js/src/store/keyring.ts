// Keeps an open database's seal true to its format record, whichever tab changes the password.
import { ignore, NutveilError } from '../errors.js';
import { coalesce, crowdedController } from '../timing.js';
import { replaced } from './errors.js';
import { type Era, FORMAT_KEY, type Format, parseFormat, swapFormat, unmarked } from './format.js';
import { Heir, isWaived } from './handover.js';
import { noSeal, type Seal } from './seal.js';
import type { Store } from './store.js';

/** Held by the tab that changes the password. It takes no other lock meanwhile, so anyone may wait for it. */
export const CHANGE_LOCK = 'password';
// What tabs publish about a change. An answer goes on with its text.
export const ASKING = 'password asking';
export const ANSWERING = 'password answering ';
export const CHANGED = 'password changed';

export class Keyring {
  readonly heir = new Heir();
  readonly #store: Store;
  readonly #lockout = crowdedController();
  readonly #unsubscribe: () => void;
  #era: Era;
  #closed: NutveilError | undefined;

  constructor(store: Store, era: Era) {
    this.#store = store;
    this.#era = era;
    this.#unsubscribe = store.subscribe((message) => {
      if (message === ASKING) this.#answer().catch(ignore);
      // Only so that an idle tab learns of it soon: every read and commit checks for itself.
      if (message === CHANGED) this.catchUp().catch(ignore);
    });
  }

  get era(): Era {
    return this.#era;
  }

  /** Aborts when the password has changed to one that this tab does not have. */
  get lockedOut(): AbortSignal {
    return this.#lockout.signal;
  }

  /** Throws once this tab may no longer use it. */
  get store(): Store {
    if (this.#closed) throw this.#closed;
    return this.#store;
  }

  /** Reads records, and tells which era they are of. */
  async read(keys: string[]): Promise<Era & { stored: (string | undefined)[] }> {
    const era = this.#era;
    const [format, ...stored] = await this.store.read([FORMAT_KEY, ...keys]);
    if (format === era.format) return { ...era, stored };
    await this.catchUp();
    return era === this.#era ? { ...era, stored } : this.read(keys);
  }

  /** Follows a change of password. Returns the format record, or nothing if this is another database now. */
  readonly catchUp = coalesce(async (): Promise<string | undefined> => {
    const [stored] = await this.store.read([FORMAT_KEY]);
    if (stored === undefined || unmarked(stored) === this.#era.format) return stored;
    const [known, present] = [parseFormat(this.#era.format), parseFormat(stored)];
    if (present.id !== known.id || present.version !== known.version) return undefined;
    const seal = present.password?.salt === known.password?.salt ? this.#era.seal : await this.#next(present);
    if (!seal) throw this.#lockOut();
    this.#era = { format: unmarked(stored), seal };
    return stored;
  });

  /** Returns when a commit may be tried again: it waits out a change of password, and clears up after a dead one. */
  async afterConflict(): Promise<void> {
    const stored = await this.catchUp();
    if (stored === undefined) throw replaced();
    if (stored !== unmarked(stored)) await this.store.lock(CHANGE_LOCK, () => this.unmark());
  }

  /** Lets tabs write again. A change that is still under way, since locks do not hold, then starts over. */
  async unmark(): Promise<void> {
    const stored = await this.catchUp();
    if (stored && stored !== unmarked(stored)) await swapFormat(this.store, stored, unmarked(stored));
  }

  close(reason: NutveilError): void {
    if (!this.#closed) this.#unsubscribe();
    this.#closed = reason;
  }

  async #next({ password, handover, waivers }: Format): Promise<Seal | undefined> {
    if (password) return this.heir.inherit(this.#era.seal, handover);
    return (await isWaived(this.#era.seal, waivers)) ? noSeal : undefined;
  }

  async #answer(): Promise<void> {
    await this.catchUp();
    const answer = await this.heir.answer(this.#era.seal);
    this.store.publish(ANSWERING + answer);
  }

  #lockOut(): NutveilError {
    const reason = new NutveilError(
      'password-required',
      'The password was changed in another tab. Open the wallet again with the new password; nothing is lost.',
    );
    this.close(reason);
    this.#lockout.abort(reason);
    return reason;
  }
}
