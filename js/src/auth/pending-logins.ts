// Logins by authorization code with PKCE, from the authorization request to the exchange of the code.
// Each is a record, since the page that finishes one need not be the page that began it.
import * as oauth from 'oauth4webapi';
import { invalidArgument } from '../arguments.js';
import type { Context } from '../context.js';
import { NutveilError } from '../errors.js';
import type { LoginParams, Settings } from './options.js';
import { discover, pkce, type Registration, withQuery } from './provider.js';
import { loginError } from './provider-errors.js';
import { recordsOf } from './records.js';
import type { Session } from './session.js';
import { readTokens } from './tokens.js';

export interface PendingLogin extends Registration {
  state: string;
  verifier: string;
  redirectUri: string;
  /** The address that the user left, to go back to. */
  returnTo: string;
  startedAt: number;
  /** 'watched' while the page that opened the popup waits for it. */
  popup?: 'watched' | 'alone';
  /** The callback's query, left by the popup for that page. */
  callback?: string;
  /** Its code is being exchanged. */
  claimed?: boolean;
}

const LOGIN_LIFETIME = 3_600_000;
export const STATE_PREFIX = 'nutveil-';

export function redirectUriOf({ redirectUri }: Settings): string {
  const url = new URL(redirectUri ?? location.origin + location.pathname, location.href);
  if (url.origin !== location.origin) {
    throw invalidArgument("redirectUri must be on this page's origin, where the login's verifier is stored.");
  }
  // Providers compare this text exactly, so an absolute one goes as it was given.
  return redirectUri?.startsWith(location.origin) ? redirectUri : url.href;
}

export function cancelled(how: string): NutveilError {
  return new NutveilError('login-cancelled', `${how} before the login finished. Log in again.`);
}

/** In both directions, or one begun under a clock that was ahead would stay recent until that time. */
const isWithin = (time: number, login?: PendingLogin): login is PendingLogin =>
  !!login && Math.abs(Date.now() - login.startedAt) < time;

export class PendingLogins {
  readonly #context: Context;
  readonly #settings: Settings;
  readonly #session: Session;
  readonly #prefix: string;

  constructor(context: Context, settings: Settings, session: Session) {
    this.#context = context;
    this.#settings = settings;
    this.#session = session;
    this.#prefix = recordsOf(context).logins;
  }

  async begunWithin(time = LOGIN_LIFETIME): Promise<PendingLogin[]> {
    const { db } = this.#context;
    const logins = await db.getAll<PendingLogin>(await db.keys(this.#prefix));
    return logins.filter((login) => isWithin(time, login));
  }

  /** Several mints' wallets can open on one callback page, and each must know which is meant. */
  async statePrefix(): Promise<string> {
    const { core, mint } = this.#context;
    return `${STATE_PREFIX}${(await core.call('pkceChallenge', { text: mint })).slice(0, 8)}-`;
  }

  /** Stores a new login, and returns the address to send the user to. */
  async begin(
    at: Registration,
    params: LoginParams,
    signal: AbortSignal,
    popup?: 'watched',
  ): Promise<{ url: string; state: string }> {
    const { db } = this.#context;
    const redirect_uri = redirectUriOf(this.#settings);
    const { server, registration, secureUrl } = await discover(this.#context, at, signal);
    const url = secureUrl('authorization_endpoint', server.authorization_endpoint);
    const { verifier, challenge } = await pkce(this.#context);
    const state = (await this.statePrefix()) + oauth.generateRandomState();
    const login: PendingLogin = {
      ...registration,
      state,
      verifier,
      redirectUri: redirect_uri,
      returnTo: location.href,
      startedAt: Date.now(),
      ...(popup && { popup }),
    };
    await db.transact(this.#prefix, async (transaction) => {
      for (const old of await db.keys(this.#prefix)) {
        if (!isWithin(LOGIN_LIFETIME, await transaction.get(old))) transaction.delete(old);
      }
      transaction.put(this.#prefix + state, login);
    });

    const { scope } = this.#settings;
    // OpenID Connect grants offline access only when consent is asked for.
    const prompt = scope.split(' ').includes('offline_access') ? { prompt: 'consent' } : {};
    const fields = {
      response_type: 'code',
      client_id: login.clientId,
      redirect_uri,
      scope,
      state,
      ...challenge,
      ...prompt,
      ...params,
    };
    return { url: withQuery(url, fields).href, state };
  }

  /** Stores the fields that `change` gives, if any. Returns the login as it was, or nothing after a logout. */
  amend(
    state: string,
    change: (login: PendingLogin) => Partial<PendingLogin> | false,
  ): Promise<PendingLogin | undefined> {
    const key = this.#prefix + state;
    return this.#context.db.transact(this.#prefix, async (transaction) => {
      const login = await transaction.get<PendingLogin>(key);
      const fields = login && change(login);
      if (fields) transaction.put(key, { ...login, ...fields });
      return login;
    });
  }

  /** Exchanges the code in a callback's query, and begins the session. */
  async complete(state: string, query: URLSearchParams): Promise<void> {
    const key = this.#prefix + state;
    // Claimed first, so that a code is exchanged once. The record stays for a logout to delete.
    const login = await this.amend(state, () => ({ claimed: true }));
    if (!login) throw cancelled('The user logged out');
    // Another page has it, or died with it. The caller learns which from the status.
    if (login.claimed) return;
    await this.#context.db.lock(key, () => this.#exchange(key, login, query));
  }

  async #exchange(key: string, login: PendingLogin, query: URLSearchParams): Promise<void> {
    try {
      const { server, client, options } = await discover(this.#context, login);
      const checked = oauth.validateAuthResponse(forTenant(server, query), client, query, login.state);
      const { redirectUri, verifier } = login;
      const response = await oauth.authorizationCodeGrantRequest(
        server,
        client,
        oauth.None(),
        checked,
        redirectUri,
        verifier,
        options,
      );
      const tokens = await readTokens(response);
      tokens.scope ??= this.#settings.scope;
      if (!(await this.#session.begin(tokens, login, key))) {
        throw cancelled('The user logged out');
      }
    } catch (error) {
      throw loginError(error);
    } finally {
      await this.#context.db.put(key, undefined);
    }
  }
}

/** Entra's endpoints for many tenants give their issuer as a template, which the callback fills in. */
function forTenant(server: oauth.AuthorizationServer, query: URLSearchParams): oauth.AuthorizationServer {
  const tenant = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.exec(query.get('iss') ?? '')?.[0];
  return tenant ? { ...server, issuer: server.issuer.replace('{tenantid}', tenant) } : server;
}
