// The two proposed logins by a key derived from the seed. They identify the user, so they are opt-in.
import { invalidArgument } from '../arguments.js';
import type { Context } from '../context.js';
import type { Bearer, Grant } from '../core/calls.js';
import { hasCode, NutveilError } from '../errors.js';
import { readIdentity } from '../identity.js';
import { unixNow } from '../timing.js';
import type { MintClient, Patience } from './client.js';
import type { KeyLoginScheme, Settings } from './options.js';
import { recordsOf } from './records.js';

const EXPIRY_MARGIN = 5;

export class KeyLogin {
  readonly #context: Context;
  readonly #settings: Settings;
  readonly #plain: MintClient;
  readonly #seed: string | undefined;

  constructor(context: Context, settings: Settings, plain: MintClient, seed: string | undefined) {
    this.#context = context;
    this.#settings = settings;
    this.#plain = plain;
    this.#seed = seed;
  }

  /** The key as the mint's operator registers it. */
  async publicKey(): Promise<string> {
    const xOnly = this.#scheme() === 'schnorr-oauth';
    const { pubkey } = await this.#context.core.call('linkingKey', await this.#keySource());
    return xOnly ? pubkey.slice(2) : pubkey;
  }

  async register(signal?: AbortSignal): Promise<void> {
    if (this.#scheme() !== 'linking-key') {
      throw new NutveilError(
        'unsupported',
        "'schnorr-oauth' has no registration. Give auth.loginKey() to the mint's operator.",
      );
    }
    await this.#prove({ action: 'register', scope: '' }, signal);
  }

  /** Returns a live token for the grant, other than one that the mint has just `refused`. */
  async token(grant: Grant, refused: string | undefined, { background }: Patience): Promise<string> {
    const { core, db, lifetime } = this.#context;
    const scheme = this.#scheme();
    // Tokens are kept by key as well, since one database can be opened with several seeds here.
    const name = `${await this.publicKey()}/${scheme === 'linking-key' ? grant.action : grant.scope}`;
    const key = recordsOf(this.#context).bearers + (await core.call('ref', { text: name }));
    const obtain = async () => {
      const held = await db.get<Bearer>(key);
      const live = held && (held.expiresAt === 0 || unixNow() < held.expiresAt - EXPIRY_MARGIN);
      if (live && held.token !== refused) return held.token;
      if (background) {
        throw new NutveilError(
          'key-login-required',
          'This needs a new key login, which only a call of the app makes.',
        );
      }
      const reply = await this.#prove(grant).catch(async (error) => {
        if (scheme !== 'linking-key' || !hasCode(error, 'key-login-refused')) throw error;
        await this.register().catch(() => Promise.reject(error));
        return this.#prove(grant);
      });
      const bearer = await core.call('parseBearer', { reply, now: unixNow() });
      await db.put(key, bearer);
      return bearer.token;
    };
    return db.lock(key, obtain, lifetime);
  }

  #scheme(): KeyLoginScheme {
    const { keyLogin } = this.#settings;
    if (keyLogin) return keyLogin;
    throw new NutveilError(
      'key-login-required',
      'This mint lets only registered keys mint or melt, so it would know that those requests are all yours. ' +
        "To accept that, open with keyLogin: 'linking-key' or 'schnorr-oauth', whichever the mint serves.",
    );
  }

  async #keySource(): Promise<{ seed: string; mint: string }> {
    const seed = this.#seed ?? (await readIdentity(this.#context.db))?.seed;
    if (!seed)
      throw invalidArgument('keyLogin needs the seed option, or a database that a Wallet has opened.');
    return { seed, mint: new URL(this.#context.mint).origin };
  }

  /** Signs a fresh challenge, and returns the mint's reply to the answer. */
  async #prove(grant: Grant, signal?: AbortSignal): Promise<string> {
    const { core } = this.#context;
    const login = { scheme: this.#scheme(), clientId: this.#settings.keyLoginClient, grant };
    const source = await this.#keySource();
    try {
      const reply = await this.#plain.query({
        path: await core.call('challengePath', { login }),
        signal,
      });
      const answer = await core.call('answerChallenge', { ...source, login, reply });
      // Not repeated: a challenge is good once.
      return await this.#plain.query({ ...answer, signal }, []);
    } catch (error) {
      if (!hasCode(error, 'mint-refused')) throw error;
      const advice =
        error.status === 404
          ? `It does not serve '${login.scheme}'.`
          : 'Ask its operator to register auth.loginKey().';
      throw new NutveilError('key-login-refused', `The mint refused the key login. ${advice}`, error);
    }
  }
}
