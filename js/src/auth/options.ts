import { integer, invalidArgument, list, object, optionalText, text } from '../arguments.js';
import type { Span } from '../core/calls.js';
import { NutveilError } from '../errors.js';
import { isSecure, parseUrl } from '../url.js';

export type KeyLoginScheme = 'linking-key' | 'schnorr-oauth';

/** More parameters for the provider, such as `audience`, `prompt` or `login_hint`. An empty one is left out. */
export type LoginParams = Readonly<Record<string, string | undefined>>;

export interface AuthOptions {
  /** Where the provider sends the user back. By default this page, without its query. */
  redirectUri?: string | undefined;
  /** 'openid' by default. Add 'offline_access' where the provider needs it to issue refresh tokens. */
  scope?: string | undefined;
  params?: LoginParams | undefined;
  /** How many BATs a top-up aims for, up to 1,000. By default as many as the mint issues at once, up to 100. */
  poolSize?: number | undefined;
  /**
   * The shortest and longest wait before a background top-up, in milliseconds, in place of times that
   * are independent of the user's requests. `false` turns background top-ups off.
   */
  refillDelay?: readonly [number, number] | false | undefined;
  /** The BATs of a top-up wait a random time in this range, in milliseconds, before they are used. */
  separation?: readonly [number, number] | undefined;
  /** The origins that fetchService may give a BAT to. */
  services?: readonly string[] | undefined;
  /** Consents to a login by key, which identifies the user to the mint. */
  keyLogin?: KeyLoginScheme | undefined;
  /** The client_id of the 'schnorr-oauth' key login, 'nutveil' by default. */
  keyLoginClient?: string | undefined;
  /** `false` makes regular expressions among the mint's protected endpoints match nothing. */
  patterns?: boolean | undefined;
}

export type Settings = ReturnType<typeof readSettings>;

export const MAX_BATS = 1000;

export function readSettings(options: AuthOptions) {
  const { redirectUri, poolSize, keyLogin, refillDelay, separation } = object('auth', options);
  if (keyLogin !== undefined && keyLogin !== 'linking-key' && keyLogin !== 'schnorr-oauth') {
    throw invalidArgument("keyLogin must be 'linking-key' or 'schnorr-oauth'.");
  }
  return {
    redirectUri: optionalText('redirectUri', redirectUri),
    scope: text('scope', options.scope ?? 'openid'),
    params: readParams(options.params),
    poolSize: poolSize === undefined ? undefined : integer('poolSize', poolSize, 1, MAX_BATS),
    refillDelay: refillDelay === false ? (false as const) : readSpan('refillDelay', refillDelay),
    separation: readSpan('separation', separation),
    services: list('services', options.services ?? []).map(serviceOrigin),
    keyLogin,
    keyLoginClient: text('keyLoginClient', options.keyLoginClient ?? 'nutveil'),
    noPatterns: options.patterns === false,
  };
}

function readSpan(name: string, given: readonly number[] | undefined): Span | undefined {
  if (given === undefined) return undefined;
  const bounds = [0, 1].map((index) => integer(`Each ${name}`, given?.[index], 0, 2 ** 30));
  return { least: Math.min(...bounds), most: Math.max(...bounds) };
}

/** The login's safety rests on these, or its callback could not be read with them. */
const OWN_PARAMS = /^(client_id|redirect_uri|response_(type|mode)|scope|state|code_challenge(_method)?)$/;

export function readParams(params: LoginParams = {}): LoginParams {
  for (const [name, value] of Object.entries(object('params', params))) {
    optionalText(`params.${name}`, value);
    if (OWN_PARAMS.test(name)) {
      throw invalidArgument(`params cannot set ${name}. Of its kind only scope and redirectUri are options.`);
    }
  }
  return { ...params };
}

function serviceOrigin(service: string): string {
  const url = parseUrl(service);
  if (url && isSecure(url)) return url.origin;
  throw new NutveilError('invalid-url', 'Each of services must be an https origin, or http on loopback.');
}
