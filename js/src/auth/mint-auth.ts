import { type CallOptions, invalidArgument, object, optionalText, seedHex, text } from '../arguments.js';
import { type OpenOptions, withContext } from '../context.js';
import type { Policy } from '../core/types.js';
import { type ErrorCode, NutveilError } from '../errors.js';
import { repeatable, toResponse } from '../http.js';
import { orAbort } from '../timing.js';
import { mintRoute } from '../url.js';
import { type Bats, createBats } from './bats.js';
import { type AuthProvider, createAuthProvider } from './cashu-ts.js';
import { refusalError } from './client.js';
import { type DeviceCode, deviceLogin } from './device-flow.js';
import { type AuthOptions, readSettings } from './options.js';
import { type AuthEvents, AuthParts } from './parts.js';
import { discover } from './provider.js';
import { fetchService } from './service.js';
import type { Tokens } from './session.js';
import type { AuthStatus } from './status.js';

export interface MintAuthOptions extends OpenOptions, AuthOptions {
  /** For `keyLogin`. By default, the seed of the wallet in the same database. */
  seed?: Uint8Array | undefined;
}

export interface LoginOptions extends CallOptions {
  /** 'redirect' by default in a page, and 'device' elsewhere. */
  flow?: 'redirect' | 'popup' | 'device' | undefined;
  /** Required by the device flow: show the user this code. */
  onCode?: ((code: DeviceCode) => void) | undefined;
}

/** What the mint says of itself. It is the mint's own text: never insert it as HTML. */
export interface MintDescription {
  name: string;
  description: string;
  version: string;
}

/** The refusals that auth.fetch throws. Any other reply is returned. */
const AUTH_ERRORS: ErrorCode[] = [
  'cat-required',
  'cat-refused',
  'bat-required',
  'bat-refused',
  'bat-limit',
  'bat-rate-limited',
  'key-login-refused',
  'quote-signature-refused',
  'quote-key-required',
];

/** A URL parser leaves these in place, but a proxy may decode and resolve them. */
const HIDDEN_PARENT = /(\/|%2f|%5c)(\.|%2e){2}(\/|%2f|%5c|;|$)/i;

let wrap: (parts: AuthParts) => MintAuth;

/** For the Wallet, which builds the parts itself. */
export const mintAuthOf = (parts: AuthParts): MintAuth => wrap(parts);

/** A user's access to one mint: the login, the BATs, and a fetch that attaches what each route needs. */
export class MintAuth {
  /** The mint's URL in its one spelling. */
  readonly mint: string;
  readonly bats: Bats;
  readonly #parts: AuthParts;

  static {
    wrap = (parts) => new MintAuth(parts);
  }

  private constructor(parts: AuthParts) {
    this.#parts = parts;
    this.mint = parts.context.mint;
    this.bats = createBats(parts.context, parts);
  }

  /** Also completes a login if this page load is its callback. */
  static open(options: MintAuthOptions): Promise<MintAuth> {
    return withContext(options, async (context) => {
      const seed = options.seed === undefined ? undefined : seedHex(options.seed);
      const parts = new AuthParts(context, readSettings(options), seed);
      await parts.loadInfo();
      await parts.start();
      return new MintAuth(parts);
    });
  }

  /** 'ready' also while the login has lapsed but BATs remain. */
  get status(): AuthStatus {
    return this.#parts.status.current;
  }

  /** False once the login has lapsed, even while `status` is still 'ready'. */
  get loggedIn(): boolean {
    return this.#parts.status.loggedIn;
  }

  get policy(): Policy {
    return { ...this.#parts.info.current.policy } as Record<keyof Policy, Policy[keyof Policy]>;
  }

  get info(): MintDescription {
    const { name, description, version } = this.#parts.info.current;
    return { name, description, version };
  }

  /** Why the login that redirected to this page failed, if it did. */
  get loginError(): NutveilError | undefined {
    return this.#parts.loginError;
  }

  /** Logs in and obtains the first BATs. With 'redirect' the page is left, and `open` finishes the login. */
  async login(options: LoginOptions = {}): Promise<void> {
    const { codeFlow, context, info, session, settings, topUp } = this.#parts;
    const inPage = typeof document !== 'undefined';
    const { flow = inPage ? 'redirect' : 'device', onCode } = object('The options', options);
    const signal = context.signal(options.signal);
    if (!info.current.discovery)
      throw new NutveilError('unsupported', 'This mint has no login (NUT-21), and needs none.');
    this.#parts.loginError = undefined;

    if (flow === 'device') {
      if (typeof onCode !== 'function')
        throw invalidArgument('The device flow needs onCode, to show the user a code.');
      const provider = await discover(info.current, context.timeout, signal);
      await session.begin(await deviceLogin(provider, settings.scope, onCode, signal), provider.registration);
    } else if (inPage && (flow === 'redirect' || flow === 'popup')) {
      await codeFlow[flow](signal);
    } else {
      throw invalidArgument("flow must be 'device', or in a page also 'redirect' or 'popup'.");
    }
    // The login has just named the user anyway, so this is the best time.
    await orAbort(topUp.refill(), signal);
  }

  /**
   * Ends the login in every tab, and drops the BATs unless `keepBats` is set. `revoked` tells
   * whether the provider confirmed the end of the tokens.
   */
  async logout({ keepBats = false }: { keepBats?: boolean | undefined } = {}): Promise<{ revoked: boolean }> {
    const { codeFlow, context, keyLogin, pool, session } = this.#parts;
    // First, so that no login under way finishes after the session has ended.
    await codeFlow.forget();
    // Before, so that no tab sees a lapsed login with BATs left; and after, for a top-up in between.
    if (!keepBats) await pool.clear();
    const ended = await session.end();
    await Promise.all([keyLogin.forget(), keepBats || pool.clear()]);
    return { revoked: ended !== undefined && (await context.finishFirst(session.revoke(ended))) };
  }

  /** Uses tokens that the app obtained from the mint's provider by itself. */
  async setTokens(tokens: Tokens): Promise<void> {
    const { info, session } = this.#parts;
    const { accessToken, refreshToken, expiresIn } = object('The tokens', tokens);
    const checked = {
      accessToken: text('accessToken', accessToken),
      refreshToken: optionalText('refreshToken', refreshToken),
    };
    await session.begin({ ...checked, expiresIn }, info.current);
  }

  /** Like fetch, for a route of the mint such as '/v1/swap'. A text body is sent as JSON. */
  async fetch(path: string | URL, init: RequestInit = {}): Promise<Response> {
    const route = mintRoute(this.mint, path);
    if (HIDDEN_PARENT.test(route.path)) {
      throw new NutveilError(
        'invalid-url',
        "The path hides a '..', which a server could follow out of the mint.",
      );
    }
    const request = await repeatable(route.url, object('init', init));
    const { reply, refusal } = await this.#parts.client.exchange({
      path,
      init: request,
      signal: init.signal,
    });
    if (refusal && AUTH_ERRORS.includes(refusal.code)) throw refusalError(refusal);
    return toResponse(reply);
  }

  /** Like fetch, with one BAT, for a URL whose origin is listed in `services`. */
  fetchService(url: string | URL, init?: RequestInit): Promise<Response> {
    return fetchService(this.#parts.context, this.#parts, url, init);
  }

  /** The public key of the key login at this mint, for its operator to register. */
  loginKey(): Promise<string> {
    return this.#parts.keyLogin.publicKey();
  }

  /** Registers that key, where the mint allows it. A 'linking-key' login that is refused also tries this once. */
  register({ signal }: CallOptions = {}): Promise<void> {
    return this.#parts.keyLogin.register(signal);
  }

  /** This login and this pool, for `new Wallet(mint, { authProvider })` of cashu-ts. */
  asAuthProvider(): AuthProvider {
    return createAuthProvider(this.#parts.context, this.#parts);
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof AuthEvents>(event: Name, listener: (value: AuthEvents[Name]) => void): () => void {
    return this.#parts.events.on(event, listener);
  }

  /** Stops all work. Closing `wallet.auth` closes its wallet. */
  close(): Promise<void> {
    return this.#parts.context.close();
  }
}
