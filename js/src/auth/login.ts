// Logging in and out as the app sees it: a flow, and then the first top-up, which shows whether the
// mint takes the login.
import { type CallOptions, invalidArgument, object } from '../arguments.js';
import type { Context } from '../context.js';
import type { Emitter } from '../emitter.js';
import { ignore, NutveilError, named } from '../errors.js';
import type { Transaction } from '../store/database.js';
import { later, orAbort } from '../timing.js';
import { handleCallback } from './callback.js';
import { CodeFlow } from './code-flow.js';
import { type DeviceCode, deviceLogin } from './device-flow.js';
import type { AuthEvents } from './events.js';
import type { MintInfo } from './info.js';
import { type LoginParams, readParams, type Settings } from './options.js';
import { PendingLogins, redirectUriOf } from './pending-logins.js';
import { discover, endSessionUrl } from './provider.js';
import { recordsOf, type StoredSession } from './records.js';
import { reportFailure } from './refill.js';
import type { Session } from './session.js';
import type { Status } from './status.js';
import type { Stock } from './stock.js';
import type { TopUp } from './top-up.js';

export interface LoginOptions extends CallOptions {
  /** 'redirect' by default in a page, and 'device' elsewhere. */
  flow?: 'redirect' | 'popup' | 'device' | undefined;
  /** Required by the device flow: show the user this code. */
  onCode?: ((code: DeviceCode) => void) | undefined;
  /** For this login, on top of the option `params`. */
  params?: LoginParams | undefined;
}

export interface LogoutOptions {
  keepBats?: boolean | undefined;
  /** Also ends the user's session at the provider, by leaving for its logout page. */
  endSession?: boolean | undefined;
}

interface Uses {
  settings: Settings;
  events: Emitter<AuthEvents>;
  info: MintInfo;
  status: Status;
  session: Session;
  stock: Stock;
  topUp: TopUp;
}

/** How long `open` waits on a callback to learn whether the mint takes the login. */
const FIRST_TOP_UP_WAIT = 10_000;

const inPage = () => typeof document !== 'undefined';

export class Login {
  /** Why the login that redirected to this page failed. */
  error: NutveilError | undefined;
  readonly #context: Context;
  readonly #uses: Uses;
  readonly #pending: PendingLogins;
  readonly #codeFlow: CodeFlow;
  /** The events of a top-up that `open` waited for, when the app could not listen yet. */
  readonly #unheard: { [Name in keyof AuthEvents]?: AuthEvents[Name][] } = { request: [], error: [] };

  constructor(context: Context, uses: Uses) {
    this.#context = context;
    this.#uses = uses;
    this.#pending = new PendingLogins(context, uses.settings, uses.session);
    this.#codeFlow = new CodeFlow(this.#pending);
  }

  async logIn(options: LoginOptions): Promise<void> {
    const { info, session, settings } = this.#uses;
    const { flow = inPage() ? 'redirect' : 'device', onCode } = object('The options', options);
    const params = { ...settings.params, ...readParams(options.params) };
    const signal = this.#context.signal(options.signal);
    if (!info.current.discovery)
      throw new NutveilError('unsupported', 'This mint has no login (NUT-21), and needs none.');

    if (flow === 'device') {
      if (typeof onCode !== 'function')
        throw invalidArgument('The device flow needs onCode, to show the user a code.');
      this.error = undefined;
      const provider = await discover(this.#context, info.current, signal);
      const asked = { ...params, scope: settings.scope };
      const tokens = await deviceLogin(this.#context, provider, asked, onCode, signal);
      // The mint may name another provider by now, which must never get this one's refresh token.
      await session.begin(tokens, provider.registration);
    } else if (inPage() && (flow === 'redirect' || flow === 'popup')) {
      if (flow === 'redirect') this.#codeFlow.refuseRebound(this.error);
      this.error = undefined;
      await this.#codeFlow[flow](info.current, params, signal);
    } else {
      throw invalidArgument("flow must be 'device', or in a page also 'redirect' or 'popup'.");
    }
    await orAbort(this.#firstTopUp(), signal);
  }

  /** Finishes the login if this page load is its callback. A failure goes to `error`. */
  async finishCallback(): Promise<void> {
    const fail = (error: unknown) => {
      this.error = named(error);
    };
    const { events, session } = this.#uses;
    if (!(await handleCallback(this.#context, this.#pending, session).catch(fail))) return;
    const stops = [
      events.on('request', (request) => this.#unheard.request?.push(request)),
      events.on('error', (error) => this.#unheard.error?.push(error)),
    ];
    await new Promise<void>((resolve) => {
      const cancel = later(FIRST_TOP_UP_WAIT, resolve);
      this.#firstTopUp().catch(fail).then(cancel).then(resolve);
    });
    for (const stop of stops) stop();
  }

  /** Hands out, once, the events of this kind that came during `finishCallback`. */
  takeUnheard<Name extends keyof AuthEvents>(event: Name): AuthEvents[Name][] {
    return this.#unheard[event]?.splice(0) ?? [];
  }

  async logOut(options: LogoutOptions): Promise<{ revoked: boolean }> {
    const { info, session, settings, status, stock } = this.#uses;
    const { keepBats, endSession } = object('The options', options);
    if (endSession && !inPage()) throw invalidArgument('endSession needs a page, to leave for the provider.');
    const returnTo = endSession ? redirectUriOf(settings) : '';
    const records = recordsOf(this.#context);
    const forget = async (transaction: Transaction) => {
      const ended = await transaction.get<StoredSession>(records.session);
      transaction.delete(records.session);
      transaction.delete(records.refill);
      // Without its record, a login that is under way cannot finish.
      await transaction.deleteAll(records.logins);
      await transaction.deleteAll(records.bearers);
      return ended;
    };
    const ended = await (keepBats ? this.#context.db.transact(records.session, forget) : stock.clear(forget));
    if (keepBats) await status.changed();
    const revoked = !!ended && (await this.#context.finishFirst(session.revoke(ended)));
    const registration = ended ?? info.current;
    if (endSession && registration.discovery) {
      location.assign(endSessionUrl(await discover(this.#context, registration), returnTo, ended?.idToken));
    }
    return { revoked };
  }

  /** The login has just named the user anyway, so this is the best time. Throws if the login is of no use. */
  async #firstTopUp(): Promise<void> {
    const { events, status, topUp } = this.#uses;
    const failure = status.canTopUp ? await topUp.refill(topUp.target).then(ignore, named) : undefined;
    if (failure?.code === 'cat-refused' || failure?.detail === 'cat-refused') {
      throw new NutveilError(
        'cat-refused',
        'The provider logged the user in, but the mint refuses that login. The account may be barred, ' +
          "or the provider may issue tokens that the mint cannot read: Auth0 needs an 'audience' in params.",
        failure,
      );
    }
    if (failure) reportFailure(events, failure);
    if (status.loggedIn) return;
    throw new NutveilError('login-failed', 'The login ended as soon as it began. Log in again.', failure);
  }
}
