// The mint's keys for BATs, each held to the key first seen under its id.
import type { Context } from '../context.js';
import type { AuthKey } from '../core/calls.js';
import { NutveilError } from '../errors.js';
import type { MintClient } from './client.js';
import type { MintInfo } from './info.js';

export const AUTH_KEYS = '/v1/auth/blind/keys';
const MAX_PINS = 200;

export class AuthKeys {
  readonly #context: Context;
  readonly #info: MintInfo;
  readonly #pins: string;

  constructor(context: Context, info: MintInfo) {
    this.#context = context;
    this.#info = info;
    this.#pins = `${context.prefix}auth-keys`;
  }

  /** A mint may want the login even here, so the caller chooses the client. */
  async active(client: MintClient, signal: AbortSignal): Promise<AuthKey[]> {
    const { core, db } = this.#context;
    if (!this.#info.current.issuesBats) {
      throw new NutveilError('unsupported', 'This mint does not issue blind auth tokens (NUT-22).');
    }
    const reply = await client.query({ path: AUTH_KEYS, signal });
    return db.transact(this.#pins, async (transaction) => {
      const pins = (await transaction.get<AuthKey[]>(this.#pins)) ?? [];
      const active = await core.call('parseAuthKeys', { reply, authKeys: pins });
      const unseen = active.filter(({ id }) => !pins.some((pin) => pin.id === id));
      if (unseen.length > 0) transaction.put(this.#pins, [...pins, ...unseen].slice(-MAX_PINS));
      return active;
    });
  }

  forget(): Promise<void> {
    return this.#context.db.put(this.#pins, undefined);
  }
}
