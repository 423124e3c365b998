// Takes the user to the provider for a code, in this page or in a popup.
import { NutveilError } from '../errors.js';
import { orAbort, sleep } from '../timing.js';
import { isCallback } from './callback.js';
import type { LoginParams } from './options.js';
import { cancelled, type PendingLogins } from './pending-logins.js';
import type { Registration } from './provider.js';

/** So many redirects that never came back, within so short a time, are a loop. */
const LOOP = { trips: 3, within: 60_000 };

/** Whether the user has just clicked or typed. */
const isUsersDoing = () => !!globalThis.navigator?.userActivation?.isActive;

export class CodeFlow {
  readonly #logins: PendingLogins;
  #thrown: NutveilError | undefined;

  constructor(logins: PendingLogins) {
    this.#logins = logins;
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
    if (!isUsersDoing() && (await this.#logins.begunWithin(LOOP.within)).length >= LOOP.trips) {
      throw new NutveilError(
        'login-failed',
        'The login keeps coming back without its answer. Call open() on the page at redirectUri, before a router changes the address.',
      );
    }
    const { url } = await this.#logins.begin(registration, params, signal);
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
      const { url, state } = await this.#logins.begin(registration, params, signal, 'watched');
      // Otherwise the provider's page could steer the wallet's tab to a copy of it.
      popup.opener = null;
      popup.location.href = url;
      await this.#logins.complete(state, await this.#watch(popup, state, signal));
    } finally {
      // Without an opener, a popup that is still at the provider ignores this.
      popup.close();
    }
  }

  /** The callback is read from the popup's address, or from the database if a wallet in the popup was first. */
  async #watch(popup: Window, state: string, signal: AbortSignal): Promise<URLSearchParams> {
    for (;;) {
      await sleep(100, signal);
      const { closed } = popup;
      const seen = queryOf(popup);
      if (seen && isCallback(seen)) return seen;
      // A provider's opener policy also makes the popup look closed. It then finishes by itself.
      const login = await this.#logins.amend(
        state,
        ({ callback }) => closed && !callback && { popup: 'alone' },
      );
      if (login?.callback) return new URLSearchParams(login.callback);
      if (!login) throw cancelled('The user logged out');
      if (closed) throw cancelled("The popup was closed, or cut off by the provider's opener policy,");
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
