// The login: its tokens, their refresh and their end. All tabs share one.
import * as oauth from 'oauth4webapi';
import type { Context } from '../context.js';
import { ignore, NutveilError } from '../errors.js';
import { randomId } from '../random.js';
import { discover, type Registration } from './provider.js';
import { loginError, providerDown } from './provider-errors.js';
import { recordsOf, type StoredSession } from './records.js';
import type { Status } from './status.js';
import { checkAccessToken, type Granted, readTokens } from './tokens.js';

const MAX_MARGIN = 30_000;
/** With these the provider says that it did not take the refresh token. */
const NOT_TAKEN = [429, 500, 503];

export function loginRequired(detail?: string): NutveilError {
  const state = detail ? `The login has lapsed (${detail}).` : 'This mint needs a login.';
  return new NutveilError('login-required', `${state} Call auth.login().`, { detail });
}

function timeIn(seconds: unknown): number | undefined {
  // Longer than a century is never, and would not be a safe integer.
  return typeof seconds === 'number' && Math.abs(seconds) < 3e9
    ? Math.round(Date.now() + seconds * 1000)
    : undefined;
}

function tokenFields({ accessToken, refreshToken, expiresIn, refreshExpiresIn }: Granted) {
  const expiresAt = timeIn(expiresIn);
  return {
    accessToken: checkAccessToken(accessToken),
    expiresAt,
    renewAt: expiresAt && expiresAt - Math.min(MAX_MARGIN, (expiresIn as number) * 250),
    ...(refreshToken && { refreshToken, refreshExpiresAt: timeIn(refreshExpiresIn) }),
  };
}

/** Entra refuses a refresh that does not name the API again. Other providers need no scope, so get none. */
function scopeForRefresh({ scope }: Granted, clientId: string): string | undefined {
  return scope?.split(' ').some((name) => name.includes('/') || name === clientId) ? scope : undefined;
}

export class Session {
  readonly #context: Context;
  readonly #status: Status;
  readonly #key: string;

  constructor(context: Context, status: Status) {
    this.#context = context;
    this.#status = status;
    this.#key = recordsOf(context).session;
  }

  read(): Promise<StoredSession | undefined> {
    return this.#context.db.get(this.#key);
  }

  /** Stores a new login. With `whileKey` it does so only if that record still exists, and tells whether. */
  async begin(tokens: Granted, { discovery, clientId }: Registration, whileKey?: string): Promise<boolean> {
    const session: StoredSession = {
      id: randomId(),
      discovery,
      clientId,
      idToken: tokens.idToken,
      scope: scopeForRefresh(tokens, clientId),
      ...tokenFields(tokens),
    };
    const begun = await this.#context.db.transact(this.#key, async (transaction) => {
      const wanted = whileKey === undefined || (await transaction.get(whileKey)) !== undefined;
      if (wanted) transaction.put(this.#key, session);
      return wanted;
    });
    if (begun) await this.#status.changed();
    else this.revoke(session).catch(ignore);
    return begun;
  }

  /** Returns a CAT that is not about to expire, and is not the one that the mint has just `refused`. */
  async token(refused?: string): Promise<string> {
    const seen = await this.read();
    if (!seen) throw loginRequired();
    if (seen.accessToken !== refused && Date.now() < (seen.renewAt ?? Infinity)) return seen.accessToken;

    const renew = async () => {
      const session = await this.read();
      if (!session) throw loginRequired();
      // Another call or tab has refreshed during the wait.
      if (session.accessToken !== seen.accessToken || session.renewAt !== seen.renewAt)
        return session.accessToken;
      const isUsable = () => session.accessToken !== refused && Date.now() < (session.expiresAt ?? Infinity);
      if (
        session.refreshToken &&
        !session.refreshSent &&
        Date.now() < (session.refreshExpiresAt ?? Infinity)
      ) {
        return this.#context.finishFirst(this.#refresh(session, isUsable)).catch(async (error) => {
          // An early refresh that fails takes nothing from the token in hand.
          const isSameLogin = (await this.read())?.id === session.id;
          return isSameLogin && isUsable() ? session.accessToken : Promise.reject(error);
        });
      }
      if (isUsable()) return session.accessToken;
      await this.end(session);
      throw loginRequired(session.accessToken === refused ? 'cat-refused' : undefined);
    };
    return this.#context.db.lock(this.#key, renew, this.#context.lifetime);
  }

  /** Notes that the refresh token is lost if the tab that sent it has died. A live tab holds the lock. */
  async settleRefresh(): Promise<void> {
    const { db, lifetime } = this.#context;
    const isUnsettled = (session?: StoredSession) => session?.refreshSent && session.refreshExpiresAt !== 0;
    if (!isUnsettled(await this.read())) return;
    const settle = async () => {
      await db.transact(this.#key, async (transaction) => {
        const session = await transaction.get<StoredSession>(this.#key);
        if (isUnsettled(session)) transaction.put(this.#key, { ...session, refreshExpiresAt: 0 });
      });
      await this.#status.changed();
    };
    await db.lock(this.#key, settle, lifetime);
  }

  /** Forgets this login in every tab, unless another has taken its place. */
  async end(session: StoredSession | undefined): Promise<void> {
    if (session) await this.#replace(session, undefined);
  }

  /** Tells whether the provider confirmed it. Revoking a refresh token ends its access tokens too. */
  async revoke(session: StoredSession): Promise<boolean> {
    try {
      const { server, client, options } = await discover(this.#context, session);
      const token = session.refreshToken ?? session.accessToken;
      return (await oauth.revocationRequest(server, client, oauth.None(), token, options)).ok;
    } catch {
      return false;
    }
  }

  async #refresh(session: StoredSession, isUsable: () => boolean): Promise<string> {
    const { refreshToken = '', scope } = session;
    // The session's own provider, even if the mint now names another. That it answers also shows
    // that the device is online, before the refresh token is put at stake.
    const { server, client, options } = await discover(this.#context, session);
    if (!(await this.#replace(session, { ...session, refreshSent: true }))) throw loginRequired();

    let renewed: StoredSession;
    let response: Response | undefined;
    try {
      const asking = { ...options, additionalParameters: scope ? { scope } : {} };
      response = await oauth.refreshTokenGrantRequest(server, client, oauth.None(), refreshToken, asking);
      const tokens = await readTokens(response);
      renewed = { ...session, idToken: tokens.idToken ?? session.idToken, ...tokenFields(tokens) };
    } catch (error) {
      if (response && NOT_TAKEN.includes(response.status)) {
        await this.#replace(session, session);
        throw providerDown(response);
      }
      const { code, detail } = loginError(error);
      // Short of the provider's own refusal, only the refresh token is lost. It stays for a logout to revoke.
      const goesOn = isUsable() && (!detail || (response?.status ?? 0) >= 500);
      await this.#replace(
        session,
        goesOn ? { ...session, refreshSent: true, refreshExpiresAt: 0 } : undefined,
      );
      throw loginRequired(detail ?? code);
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
    await this.#status.changed();
    return replaced;
  }
}
