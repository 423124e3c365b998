// Login by authorization code with PKCE, in this page or in a popup.
import * as oauth from 'oauth4webapi';
import { invalidArgument } from '../arguments.js';
import type { Context } from '../context.js';
import { NutveilError } from '../errors.js';
import { orAbort, sleep } from '../timing.js';
import { parseUrl } from '../url.js';
import type { AuthParts } from './parts.js';
import { discover, loginError, type Registration, secureUrl } from './provider.js';
import { fromResponse } from './session.js';

interface PendingLogin extends Registration {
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
const STATE_PREFIX = 'nutveil-';
const CALLBACK_FIELDS = 'code state iss scope session_state error error_description error_uri'.split(' ');

export async function pkce(): Promise<{ verifier: string; challenge: Record<string, string> }> {
  const verifier = oauth.generateRandomCodeVerifier();
  const code_challenge = await oauth.calculatePKCECodeChallenge(verifier);
  return { verifier, challenge: { code_challenge, code_challenge_method: 'S256' } };
}

function isCallback(query: URLSearchParams): boolean {
  return query.has('code') || query.has('error');
}

/** Whether a callback with a foreign state can only be meant for this login, and not for the app's own OAuth. */
function isExpectedHere(login: PendingLogin, query: URLSearchParams): boolean {
  const issuer = query.get('iss') ?? login.discovery;
  return (
    !login.popup &&
    new URL(login.redirectUri).pathname === location.pathname &&
    parseUrl(issuer)?.origin === new URL(login.discovery).origin
  );
}

function cancelled(how: string): NutveilError {
  return new NutveilError('login-cancelled', `${how} before the login finished. Log in again.`);
}

export class CodeFlow {
  readonly #context: Context;
  readonly #auth: AuthParts;
  readonly #prefix: string;

  constructor(context: Context, auth: AuthParts) {
    this.#context = context;
    this.#auth = auth;
    this.#prefix = `${context.prefix}login/`;
  }

  /** Leaves the page, so it settles only if the user comes back without logging in. */
  async redirect(signal: AbortSignal): Promise<never> {
    const { url } = await this.#prepare(signal);
    location.assign(url);
    await orAbort(
      new Promise((resolve) => addEventListener('pageshow', (event) => event.persisted && resolve(0))),
      signal,
    );
    throw cancelled('The user came back');
  }

  async popup(signal: AbortSignal): Promise<void> {
    // Before any await: browsers allow a popup only in direct answer to a click.
    const popup = open('', '_blank', 'popup,width=480,height=680');
    if (!popup) {
      throw new NutveilError(
        'popup-blocked',
        "The browser blocked the popup. Log in from a click, or use the flow 'redirect'.",
      );
    }
    try {
      const { url, key } = await this.#prepare(signal, 'watched');
      // Otherwise the provider's page could steer the wallet's tab to a copy of it.
      popup.opener = null;
      popup.location.href = url;
      await this.#complete(key, await this.#watch(popup, key, signal));
    } finally {
      // Without an opener, a popup that is still at the provider ignores this.
      popup.close();
    }
  }

  /** Finishes the login if this page load is its callback, and tells whether this page goes on with it. */
  async handleCallback(): Promise<boolean> {
    if (typeof location === 'undefined' || typeof history === 'undefined') return false;
    const query = new URLSearchParams(location.search);
    if (!isCallback(query)) return false;
    const { db } = this.#context;
    const state = query.get('state') ?? '';
    const key = this.#prefix + state;
    const logins = await db.getAll<PendingLogin>(await db.keys(this.#prefix));
    const recent = logins.filter(
      (login): login is PendingLogin => !!login && Date.now() - login.startedAt < LOGIN_LIFETIME,
    );
    const login = recent.find((pending) => pending.state === state);
    const isExpected = recent.some((pending) => !pending.claimed && isExpectedHere(pending, query));
    const isOurs = state.startsWith(STATE_PREFIX) ? state.startsWith(await this.#statePrefix()) : isExpected;
    // A callback for another mint, or for the app's own OAuth, is left alone.
    if (!isOurs) return false;

    cleanAddress(login?.returnTo);
    if (!login) {
      // A callback of ours with no login under way was reloaded.
      if (!isExpected) return false;
      throw new NutveilError(
        'login-failed',
        "The callback's state is not that of a login begun here. Log in again.",
      );
    }
    const handedOver = await db.transact(this.#prefix, async (transaction) => {
      const current = await transaction.get<PendingLogin>(key);
      if (current?.popup === 'watched') transaction.put(key, { ...current, callback: `${query}` });
      return current?.popup === 'watched';
    });
    if (!handedOver) await this.#complete(key, query);
    if (login.popup) close();
    return !login.popup;
  }

  /** Keeps a login that is under way from finishing after a logout. */
  async forget(): Promise<void> {
    const { db } = this.#context;
    await db.transact(this.#prefix, async (transaction) => {
      for (const key of await db.keys(this.#prefix)) transaction.delete(key);
    });
  }

  // Several mints' wallets can open on one callback page, and each must know which is meant.
  async #statePrefix(): Promise<string> {
    return `${STATE_PREFIX}${(await oauth.calculatePKCECodeChallenge(this.#context.mint)).slice(0, 8)}-`;
  }

  async #prepare(signal: AbortSignal, popup?: 'watched'): Promise<{ url: string; key: string }> {
    const { db, timeout } = this.#context;
    const { settings, info } = this.#auth;
    const { server, registration } = await discover(info.current, timeout, signal);
    const { verifier, challenge } = await pkce();
    const state = (await this.#statePrefix()) + oauth.generateRandomState();
    const redirectUri = new URL(settings.redirectUri ?? location.origin + location.pathname, location.href);
    if (redirectUri.origin !== location.origin) {
      throw invalidArgument(
        "redirectUri must be on this page's origin, where the login's verifier is stored.",
      );
    }
    // Providers compare this text exactly, so an absolute one goes as it was given.
    const redirect_uri = settings.redirectUri?.startsWith(location.origin)
      ? settings.redirectUri
      : redirectUri.href;
    const login: PendingLogin = {
      ...registration,
      state,
      verifier,
      redirectUri: redirect_uri,
      returnTo: location.href,
      startedAt: Date.now(),
      ...(popup && { popup }),
    };
    const key = this.#prefix + state;
    await db.transact(this.#prefix, async (transaction) => {
      for (const old of await db.keys(this.#prefix)) {
        const startedAt = (await transaction.get<PendingLogin>(old))?.startedAt ?? 0;
        if (Date.now() - startedAt >= LOGIN_LIFETIME) transaction.delete(old);
      }
      transaction.put(key, login);
    });

    const url = secureUrl('authorization_endpoint', server.authorization_endpoint);
    const { scope } = settings;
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
    };
    for (const [name, value] of Object.entries(fields)) url.searchParams.set(name, value);
    return { url: url.href, key };
  }

  /** The callback is read from the popup's address, or from the database if a wallet in the popup was first. */
  async #watch(popup: Window, key: string, signal: AbortSignal): Promise<URLSearchParams> {
    const { db } = this.#context;
    for (;;) {
      await sleep(100, signal);
      const { closed } = popup;
      const seen = queryOf(popup);
      if (seen && isCallback(seen)) return seen;
      const login = await db.transact(this.#prefix, async (transaction) => {
        const current = await transaction.get<PendingLogin>(key);
        // A provider's opener policy also makes the popup look closed. It then finishes by itself.
        if (current && closed && !current.callback) transaction.put(key, { ...current, popup: 'alone' });
        return current;
      });
      if (login?.callback) return new URLSearchParams(login.callback);
      if (!login) throw cancelled('The user logged out');
      if (closed) throw cancelled("The popup was closed, or cut off by the provider's opener policy,");
    }
  }

  async #complete(key: string, query: URLSearchParams): Promise<void> {
    const { db, timeout } = this.#context;
    // Claimed first, so that a code is exchanged once. The record stays for a logout to delete.
    const login = await db.transact(this.#prefix, async (transaction) => {
      const pending = await transaction.get<PendingLogin>(key);
      if (pending) transaction.put(key, { ...pending, claimed: true });
      return pending;
    });
    if (!login) throw cancelled('The user logged out');
    if (login.claimed) return;
    try {
      const { server, client, options } = await discover(login, timeout);
      const checked = oauth.validateAuthResponse(server, client, query, login.state);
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
      const tokens = await oauth.processAuthorizationCodeResponse(server, client, response);
      if (!(await this.#auth.session.begin(fromResponse(tokens), login, key))) {
        throw cancelled('The user logged out');
      }
    } catch (error) {
      throw loginError(error);
    } finally {
      await db.put(key, undefined);
    }
  }
}

function queryOf(popup: Window): URLSearchParams | undefined {
  try {
    return new URLSearchParams(popup.location.search);
  } catch {
    // It is still at the provider.
    return undefined;
  }
}

/** Takes the code out of the address bar, and brings back the query and fragment that the page had. */
function cleanAddress(returnTo: string | undefined): void {
  const earlier = new URL(returnTo ?? location.href);
  const address = earlier.pathname === location.pathname ? earlier : new URL(location.href);
  if (!returnTo || address !== earlier) for (const name of CALLBACK_FIELDS) address.searchParams.delete(name);
  history.replaceState(history.state, '', address);
}
