// Login by authorization code with PKCE, in this page or in a popup.
import * as oauth from 'oauth4webapi';
import { invalidArgument } from '../arguments.js';
import type { Context } from '../context.js';
import { NutveilError } from '../errors.js';
import { orAbort, sleep } from '../timing.js';
import { parseUrl } from '../url.js';
import type { LoginParams, Settings } from './options.js';
import { discover, loginError, pkce, type Registration, withQuery } from './provider.js';
import { recordsOf } from './records.js';
import type { Session } from './session.js';
import { readTokens } from './tokens.js';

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
/** So many redirects that never came back, within so short a time, are a loop. */
const LOOP = { trips: 3, within: 60_000 };
const STATE_PREFIX = 'nutveil-';
const CALLBACK_FIELDS = 'code state iss scope session_state error error_description error_uri'.split(' ');

export function redirectUriOf({ redirectUri }: Settings): string {
  const url = new URL(redirectUri ?? location.origin + location.pathname, location.href);
  if (url.origin !== location.origin) {
    throw invalidArgument("redirectUri must be on this page's origin, where the login's verifier is stored.");
  }
  // Providers compare this text exactly, so an absolute one goes as it was given.
  return redirectUri?.startsWith(location.origin) ? redirectUri : url.href;
}

/** Whether the user has just clicked or typed. */
const isUsersDoing = () => !!globalThis.navigator?.userActivation?.isActive;

function isCallback(query: URLSearchParams): boolean {
  return query.has('code') || query.has('error');
}

/** Whether a callback with a foreign state can only be meant for this login, and not for the app's own OAuth. */
function isExpectedHere(login: PendingLogin, address: URL): boolean {
  const issuer = address.searchParams.get('iss') ?? login.discovery;
  return (
    !login.popup &&
    new URL(login.redirectUri).pathname === address.pathname &&
    parseUrl(issuer)?.origin === new URL(login.discovery).origin
  );
}

function cancelled(how: string): NutveilError {
  return new NutveilError('login-cancelled', `${how} before the login finished. Log in again.`);
}

export class CodeFlow {
  readonly #context: Context;
  readonly #settings: Settings;
  readonly #session: Session;
  readonly #prefix: string;
  #thrown: NutveilError | undefined;

  constructor(context: Context, settings: Settings, session: Session) {
    this.#context = context;
    this.#settings = settings;
    this.#session = session;
    this.#prefix = recordsOf(context).logins;
  }

  /**
   * A page that logs in whenever it loads would answer a failed callback with the next trip, without
   * end. So unless the user asks for another, the failure is thrown, once.
   */
  refuseRebound(failure: NutveilError | undefined): void {
    if (!failure || failure === this.#thrown || isUsersDoing()) return;
    this.#thrown = failure;
    throw failure;
  }

  /** Leaves the page, so it settles only if the user comes back without logging in. */
  async redirect(registration: Registration, params: LoginParams, signal: AbortSignal): Promise<never> {
    if (!isUsersDoing() && (await this.#begunWithin(LOOP.within)).length >= LOOP.trips) {
      throw new NutveilError(
        'login-failed',
        'The login keeps coming back without its answer. Call open() on the page at redirectUri, before a router changes the address.',
      );
    }
    const { url } = await this.#prepare(registration, params, signal);
    location.assign(url);
    await orAbort(
      new Promise((resolve) => addEventListener('pageshow', (event) => event.persisted && resolve(0))),
      signal,
    );
    throw cancelled('The user came back');
  }

  async popup(registration: Registration, params: LoginParams, signal: AbortSignal): Promise<void> {
    // Before any await: browsers allow a popup only in direct answer to a click.
    const popup = open('', '_blank', 'popup,width=480,height=680');
    if (!popup) {
      throw new NutveilError(
        'popup-blocked',
        "The browser blocked the popup. Log in from a click, or use the flow 'redirect'.",
      );
    }
    try {
      const { url, key } = await this.#prepare(registration, params, signal, 'watched');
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
    const { address, db } = this.#context;
    if (!address || !isCallback(address.searchParams)) return false;
    // A page may open twice at once. The second waits, and then finds the login made.
    return db.lock(this.#prefix + address.search, () => this.#answer(address));
  }

  async #answer(address: URL): Promise<boolean> {
    const { db } = this.#context;
    const query = address.searchParams;
    const state = query.get('state') ?? '';
    const key = this.#prefix + state;
    const recent = await this.#begunWithin(LOGIN_LIFETIME);
    const login = recent.find((pending) => pending.state === state);
    const isExpected = recent.some((pending) => !pending.claimed && isExpectedHere(pending, address));
    const isOurs = state.startsWith(STATE_PREFIX)
      ? !!login || state.startsWith(await this.#statePrefix())
      : isExpected;
    // A callback for another mint, or for the app's own OAuth, is left alone.
    if (!isOurs) return false;

    cleanAddress(address, login?.returnTo);
    if (!login) {
      // The callback of the present login was loaded again.
      if (await this.#session.read()) return false;
      throw new NutveilError(
        'login-failed',
        "The callback's state is not that of a login begun here in the last hour. Log in again. " +
          "If the store ends with the page, as a MemoryStore does, use the flow 'popup' or 'device'.",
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

  async #begunWithin(time: number): Promise<PendingLogin[]> {
    const { db } = this.#context;
    const logins = await db.getAll<PendingLogin>(await db.keys(this.#prefix));
    return logins.filter((login): login is PendingLogin => !!login && Date.now() - login.startedAt < time);
  }

  // Several mints' wallets can open on one callback page, and each must know which is meant.
  async #statePrefix(): Promise<string> {
    const { core, mint } = this.#context;
    return `${STATE_PREFIX}${(await core.call('pkceChallenge', { text: mint })).slice(0, 8)}-`;
  }

  async #prepare(
    at: Registration,
    params: LoginParams,
    signal: AbortSignal,
    popup?: 'watched',
  ): Promise<{ url: string; key: string }> {
    const { db } = this.#context;
    const redirect_uri = redirectUriOf(this.#settings);
    const { server, registration, secureUrl } = await discover(this.#context, at, signal);
    const url = secureUrl('authorization_endpoint', server.authorization_endpoint);
    const { verifier, challenge } = await pkce(this.#context);
    const state = (await this.#statePrefix()) + oauth.generateRandomState();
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
    return { url: withQuery(url, fields).href, key };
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
    const { db } = this.#context;
    // Claimed first, so that a code is exchanged once. The record stays for a logout to delete.
    const login = await db.transact(this.#prefix, async (transaction) => {
      const pending = await transaction.get<PendingLogin>(key);
      if (pending) transaction.put(key, { ...pending, claimed: true });
      return pending;
    });
    if (!login) throw cancelled('The user logged out');
    // Another page has it, or died with it. The caller learns which from the status.
    if (login.claimed) return;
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
      await db.put(key, undefined);
    }
  }
}

/** Entra's endpoints for many tenants give their issuer as a template, which the callback fills in. */
function forTenant(server: oauth.AuthorizationServer, query: URLSearchParams): oauth.AuthorizationServer {
  const tenant = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.exec(query.get('iss') ?? '')?.[0];
  return tenant ? { ...server, issuer: server.issuer.replace('{tenantid}', tenant) } : server;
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
function cleanAddress(callback: URL, returnTo: string | undefined): void {
  const address = new URL(location.href);
  // A router may have moved on meanwhile, and then its address stays.
  if (
    address.searchParams.get('state') !== callback.searchParams.get('state') ||
    !isCallback(address.searchParams)
  )
    return;
  for (const name of CALLBACK_FIELDS) address.searchParams.delete(name);
  const goesBack = returnTo && new URL(returnTo).pathname === address.pathname;
  history.replaceState(history.state, '', goesBack ? returnTo : address);
}
