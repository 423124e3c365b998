// The login: its tokens, their refresh and their end. All tabs share one.
import * as oauth from 'oauth4webapi';
import type { Context } from '../context.js';
import { ignore, isTransient, NutveilError } from '../errors.js';
import { discover, loginError, oauthCode, type Registration } from './provider.js';

export interface Tokens {
  accessToken: string;
  refreshToken?: string | undefined;
  /** Seconds. Without it, the token is used until the mint refuses it. */
  expiresIn?: number | undefined;
}

export interface StoredSession extends Registration {
  /** Stays the same through refreshes, and differs for every login. */
  id: string;
  accessToken: string;
  refreshToken?: string | undefined;
  /** The refresh token has been sent. If it rotates, sending it again would end the login at the provider. */
  refreshSent?: boolean;
  renewAt?: number;
  expiresAt?: number;
}

const MAX_MARGIN = 30_000;

export function fromResponse(response: oauth.TokenEndpointResponse): Tokens {
  return {
    accessToken: response.access_token,
    refreshToken: response.refresh_token,
    expiresIn: response.expires_in,
  };
}

export function isAlive(session: StoredSession | undefined): boolean {
  return (
    session !== undefined &&
    (session.refreshToken !== undefined || Date.now() < (session.expiresAt ?? Infinity))
  );
}

function loginRequired(): NutveilError {
  return new NutveilError('login-required', 'This mint needs a login. Call auth.login().');
}

function sessionFields({ accessToken, refreshToken, expiresIn }: Tokens) {
  if (typeof accessToken !== 'string' || accessToken.length > 32_768 || !/^[!-~]+$/.test(accessToken)) {
    throw new NutveilError('login-failed', 'The access token is empty, over 32 KiB or unfit for a header.');
  }
  if (typeof expiresIn !== 'number' || !Number.isFinite(expiresIn)) return { accessToken, refreshToken };
  const expiresAt = Date.now() + expiresIn * 1000;
  return { accessToken, refreshToken, expiresAt, renewAt: expiresAt - Math.min(MAX_MARGIN, expiresIn * 250) };
}

export class Session {
  readonly #context: Context;
  readonly #changed: () => Promise<void>;
  readonly #key: string;

  constructor(context: Context, changed: () => Promise<void>) {
    this.#context = context;
    this.#changed = changed;
    this.#key = `${context.prefix}session`;
  }

  read(): Promise<StoredSession | undefined> {
    return this.#context.db.get(this.#key);
  }

  /** Stores a new login. With `whileKey` it does so only if that record still exists, and tells whether. */
  async begin(tokens: Tokens, { discovery, clientId }: Registration, whileKey?: string): Promise<boolean> {
    const session: StoredSession = { id: crypto.randomUUID(), discovery, clientId, ...sessionFields(tokens) };
    const begun = await this.#context.db.transact(this.#key, async (transaction) => {
      const wanted = whileKey === undefined || (await transaction.get(whileKey)) !== undefined;
      if (wanted) transaction.put(this.#key, session);
      return wanted;
    });
    if (begun) await this.#changed();
    else this.revoke(session).catch(ignore);
    return begun;
  }

  /** Returns a CAT that is not about to expire, and is not the one that the mint has just `refused`. */
  async token(refused?: string): Promise<string> {
    const isGood = (session: StoredSession) =>
      session.accessToken !== refused && Date.now() < (session.renewAt ?? Infinity);
    const seen = await this.read();
    if (!seen) throw loginRequired();
    if (isGood(seen)) return seen.accessToken;

    const { db, lifetime } = this.#context;
    const renew = async () => {
      const session = await this.read();
      if (!session) throw loginRequired();
      // Another call or tab has refreshed during the wait.
      if (session.accessToken !== seen.accessToken || session.renewAt !== seen.renewAt)
        return session.accessToken;
      const isUsable = () => session.accessToken !== refused && Date.now() < (session.expiresAt ?? Infinity);
      if (session.refreshToken && !session.refreshSent) {
        // An early refresh can wait for the provider to come back.
        return this.#context.finishFirst(this.#refresh(session)).catch(async (error) => {
          const isSameLogin = isTransient(error) && (await this.read())?.id === session.id;
          return isSameLogin && isUsable() ? session.accessToken : Promise.reject(error);
        });
      }
      if (isUsable()) return session.accessToken;
      await this.#replace(session, undefined);
      throw loginRequired();
    };
    return db.lock(this.#key, renew, lifetime);
  }

  /** Forgets the login in every tab at once, and returns it for `revoke`. */
  async end(): Promise<StoredSession | undefined> {
    const session = await this.#context.db.transact(this.#key, async (transaction) => {
      const ended = await transaction.get<StoredSession>(this.#key);
      transaction.delete(this.#key);
      return ended;
    });
    await this.#changed();
    return session;
  }

  /** Tells whether the provider confirmed it. Revoking a refresh token ends its access tokens too. */
  async revoke(session: StoredSession): Promise<boolean> {
    try {
      const { server, client, options } = await discover(session, this.#context.timeout);
      const token = session.refreshToken ?? session.accessToken;
      await oauth.processRevocationResponse(
        await oauth.revocationRequest(server, client, oauth.None(), token, options),
      );
      return true;
    } catch {
      return false;
    }
  }

  async #refresh(session: StoredSession): Promise<string> {
    const refreshToken = session.refreshToken as string;
    // The session's own provider, even if the mint now names another. That it answers also shows
    // that the device is online, before the refresh token is put at stake.
    const { server, client, options } = await discover(session, this.#context.timeout);
    if (!(await this.#replace(session, { ...session, refreshSent: true }))) throw loginRequired();

    let renewed: StoredSession;
    let response: Response | undefined;
    try {
      response = await oauth.refreshTokenGrantRequest(server, client, oauth.None(), refreshToken, options);
      const tokens = fromResponse(await oauth.processRefreshTokenResponse(server, client, response));
      const { id, discovery, clientId } = session;
      renewed = {
        id,
        discovery,
        clientId,
        ...sessionFields({ ...tokens, refreshToken: tokens.refreshToken ?? refreshToken }),
      };
    } catch (error) {
      // With these the provider says that it did not take the token.
      if (response && [429, 500, 503].includes(response.status)) {
        await this.#replace(session, session);
        throw new NutveilError(
          'network-error',
          'The identity provider is unavailable. Try again later.',
          response,
        );
      }
      await this.#replace(session, undefined);
      const detail = oauthCode(error) ?? loginError(error).code;
      throw new NutveilError('login-required', `The login has lapsed (${detail}). Call auth.login().`, {
        detail,
      });
    }
    if (await this.#replace(session, renewed)) return renewed.accessToken;
    // The user logged out meanwhile, so these tokens belong to nobody.
    this.revoke(renewed).catch(ignore);
    throw loginRequired();
  }

  /** Changes the stored session only if it is still the same login. */
  async #replace(session: StoredSession, next: StoredSession | undefined): Promise<boolean> {
    const replaced = await this.#context.db.transact(this.#key, async (transaction) => {
      const same = (await transaction.get<StoredSession>(this.#key))?.id === session.id;
      if (same) transaction.put(this.#key, next);
      return same;
    });
    await this.#changed();
    return replaced;
  }
}
