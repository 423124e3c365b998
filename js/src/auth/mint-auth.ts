import { type CallOptions, object, optionalText, seedHex, text } from '../arguments.js';
import { bases } from '../base.js';
import { type OpenOptions, withContext } from '../context.js';
import type { Policy } from '../core/types.js';
import { type ErrorCode, NutveilError } from '../errors.js';
import { repeatable, toResponse } from '../http.js';
import { mintRoute } from '../url.js';
import { type Access, createAccess } from './access.js';
import type { Bats } from './bats.js';
import type { AuthProvider } from './cashu-ts.js';
import { refusalError } from './client.js';
import type { AuthEvents, AuthStatus } from './events.js';
import type { LoginOptions, LogoutOptions } from './login.js';
import { type AuthOptions, readSettings } from './options.js';
import type { Tokens } from './tokens.js';

export interface MintAuthOptions extends OpenOptions, AuthOptions {
  /** For `keyLogin`. By default, the seed of the wallet in the same database. */
  seed?: Uint8Array | undefined;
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

let wrap: (access: Access) => MintAuth;

/** For the Wallet, which creates the access itself. */
export const mintAuthOf = (access: Access): MintAuth => wrap(access);

/** A user's access to one mint: the login, the BATs, and a fetch that attaches what each route needs. */
export class MintAuth {
  /** The mint's URL in its one spelling. */
  readonly mint: string;
  readonly bats: Bats;
  readonly #access: Access;

  static {
    wrap = (access) => new MintAuth(access);
  }

  private constructor(access: Access) {
    bases.set(this, access.context);
    this.#access = access;
    this.mint = access.context.mint;
    this.bats = access.bats;
  }

  /** Also completes a login if this page load is its callback. */
  static open(options: MintAuthOptions): Promise<MintAuth> {
    return withContext(options, async (context) => {
      const seed = options.seed === undefined ? undefined : seedHex(options.seed);
      const access = createAccess(context, readSettings(options), seed);
      await access.loadInfo();
      await access.start();
      return new MintAuth(access);
    });
  }

  /** 'ready' also while the login has lapsed but BATs remain. */
  get status(): AuthStatus {
    return this.#access.status.current;
  }

  /** False once the login has lapsed, even while `status` is still 'ready'. */
  get loggedIn(): boolean {
    return this.#access.status.loggedIn;
  }

  /** The mint's present policy, whether or not it has been accepted. */
  get policy(): Policy {
    return { ...this.#access.info.current.policy } as Record<keyof Policy, Policy[keyof Policy]>;
  }

  /** The mint now wants the login where an operation did not send it. That waits for `acceptPolicy`. */
  get policyChanged(): boolean {
    return this.#access.status.policyChanged;
  }

  /** Until when a blind request could be tied to the last top-up, in milliseconds since 1970. 0 if there was none. */
  get quietUntil(): number {
    return this.#access.status.quietUntil;
  }

  get info(): MintDescription {
    const { name, description, version } = this.#access.info.current;
    return { name, description, version };
  }

  /** Why the login that redirected to this page failed, if it did. */
  get loginError(): NutveilError | undefined {
    return this.#access.login.error;
  }

  /** Logs in and obtains the first BATs. With 'redirect' the page is left, and `open` finishes the login. */
  login(options: LoginOptions = {}): Promise<void> {
    return this.#access.login.logIn(options);
  }

  /**
   * Ends the login in every tab, and drops the BATs unless `keepBats` is set. `revoked` tells
   * whether the provider confirmed the end of the tokens.
   */
  logout(options: LogoutOptions = {}): Promise<{ revoked: boolean }> {
    return this.#access.login.logOut(options);
  }

  /**
   * Accepts `policy` in every tab, after the error 'policy-changed'. Given the policy that the user was
   * `shown`, it fails with that error if a further operation has become identified since.
   */
  async acceptPolicy(shown?: Policy): Promise<void> {
    await this.#access.info.accept(shown === undefined ? shown : { ...object('The policy', shown) });
    await this.#access.status.changed();
  }

  /** Uses tokens that the app obtained from the mint's provider by itself. */
  async setTokens(tokens: Tokens): Promise<void> {
    const { info, session } = this.#access;
    const { accessToken, refreshToken, expiresIn, refreshExpiresIn } = object('The tokens', tokens);
    const checked = {
      accessToken: text('accessToken', accessToken),
      refreshToken: optionalText('refreshToken', refreshToken),
    };
    await session.begin({ ...checked, expiresIn, refreshExpiresIn }, info.current);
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
    const { reply, refusal } = await this.#access.client.exchange({
      path,
      init: request,
      signal: init.signal,
    });
    if (refusal && AUTH_ERRORS.includes(refusal.code)) throw refusalError(refusal);
    return toResponse(reply);
  }

  /** Like fetch, with one BAT, for a URL whose origin is listed in `services`. */
  fetchService(url: string | URL, init?: RequestInit): Promise<Response> {
    return this.#access.fetchService(url, init);
  }

  /** The public key of the key login at this mint, for its operator to register. */
  loginKey(): Promise<string> {
    return this.#access.keyLogin.publicKey();
  }

  /** Registers that key, where the mint allows it. A 'linking-key' login that is refused also tries this once. */
  register({ signal }: CallOptions = {}): Promise<void> {
    return this.#access.keyLogin.register(signal);
  }

  /** This login and this pool, for `new Wallet(mint, { authProvider })` of cashu-ts. */
  asAuthProvider(): AuthProvider {
    return this.#access.authProvider();
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof AuthEvents>(event: Name, listener: (value: AuthEvents[Name]) => void): () => void {
    const stop = this.#access.events.on(event, listener);
    for (const value of this.#access.login.takeUnheard(event)) queueMicrotask(() => listener(value));
    return stop;
  }

  /** Stops all work. Closing `wallet.auth` closes its wallet. */
  close(): Promise<void> {
    return this.#access.context.close();
  }
}
