// The mint's keysets and verified keys, kept so that a send can be made offline.
import type { MintClient } from '../auth/client.js';
import type { Context } from '../context.js';
import type { Keys, Keyset, Terms } from '../core/calls.js';
import { hasCode } from '../errors.js';
import { coalesce, orAbort, unixNow } from '../timing.js';

/** Which mint each keyset id in use belongs to. Like the seed, it spans all mints. */
const OWNERS = 'keyset-owners';

export class Keysets {
  readonly #context: Context;
  readonly #client: MintClient;
  readonly #unit: string;
  readonly #key: string;

  constructor(context: Context, client: MintClient, unit: string, prefix: string) {
    this.#context = context;
    this.#client = client;
    this.#unit = unit;
    this.#key = `${prefix}terms`;
  }

  stored(): Promise<Terms | undefined> {
    return this.#context.db.get(this.#key);
  }

  async terms(signal: AbortSignal): Promise<Terms> {
    return (await this.stored()) ?? this.refresh(signal);
  }

  async refresh(signal: AbortSignal): Promise<Terms> {
    await orAbort(this.#reload(), signal);
    return (await this.stored()) as Terms;
  }

  /** The keys of a keyset that outputs have been made for, which are therefore stored. */
  async storedKeys(id: string): Promise<Keys> {
    return (await this.#context.db.get<Keys>(this.#keysKey(id))) ?? {};
  }

  /** Nothing may be derived for a keyset before this has passed for it. */
  async keys(keyset: Keyset, signal: AbortSignal): Promise<Keys> {
    const { core, db, mint } = this.#context;
    const { id } = keyset;
    const known = await db.get<Keys>(this.#keysKey(id));
    if (known) return known;
    const reply = await this.#client.query({ path: await core.call('keysPath', { id }), signal });
    const keys = await core.call('parseKeys', { reply, keyset });
    await db.transact(OWNERS, async (transaction) => {
      const owners = (await transaction.get<Record<string, string>>(OWNERS)) ?? {};
      await core.call('checkOwner', { id, mint, owners });
      transaction.put(OWNERS, { ...owners, [id]: mint });
      transaction.put(this.#keysKey(id), keys);
    });
    return keys;
  }

  #keysKey(id: string): string {
    return `${this.#context.prefix}keys/${id}`;
  }

  readonly #reload = coalesce(async () => {
    const { core, db, lifetime } = this.#context;
    const unit = this.#unit;
    const keysets = await core.call('parseKeysets', {
      reply: await this.#client.query({ path: '/v1/keysets' }),
    });
    const active = await core.call('activeKeyset', { keysets, unit, now: unixNow() }).catch((error) => {
      // Ecash of a unit that the mint has retired can still be sent as it is, and melted.
      if (hasCode(error, 'unsupported') && keysets.some((keyset) => keyset.unit === unit)) return undefined;
      throw error;
    });
    const terms: Terms = {
      unit,
      keysets,
      active: active?.id ?? '',
      keys: active ? await this.keys(active, lifetime) : {},
    };
    if (JSON.stringify(terms) !== JSON.stringify(await this.stored())) await db.put(this.#key, terms);
  });
}
