import { integer, invalidArgument, list, object, optionalText, text } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { isSecure, parseUrl } from '../url.js';

export type KeyLoginScheme = 'linking-key' | 'schnorr-oauth';

export interface AuthOptions {
  /** Where the provider sends the user back. By default this page, without its query. */
  redirectUri?: string | undefined;
  /** 'openid' by default. Add 'offline_access' where the provider needs it to issue refresh tokens. */
  scope?: string | undefined;
  /** How many BATs a top-up aims for, up to 1,000. By default as many as the mint issues at once, up to 100. */
  poolSize?: number | undefined;
  /** The shortest and longest wait before a background top-up, in milliseconds. `false` turns it off. */
  refillDelay?: readonly [number, number] | false | undefined;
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
  const { redirectUri, poolSize, keyLogin, refillDelay = [3000, 30_000] } = object('auth', options);
  if (keyLogin !== undefined && keyLogin !== 'linking-key' && keyLogin !== 'schnorr-oauth') {
    throw invalidArgument("keyLogin must be 'linking-key' or 'schnorr-oauth'.");
  }
  const delay = (index: number) =>
    integer('Each refillDelay', (refillDelay as readonly number[])[index], 0, 2 ** 30);
  return {
    redirectUri: optionalText('redirectUri', redirectUri),
    scope: text('scope', options.scope ?? 'openid'),
    poolSize: poolSize === undefined ? undefined : integer('poolSize', poolSize, 1, MAX_BATS),
    refillDelay: refillDelay === false ? undefined : ([delay(0), delay(1)] as const),
    services: list('services', options.services ?? []).map(serviceOrigin),
    keyLogin,
    keyLoginClient: text('keyLoginClient', options.keyLoginClient ?? 'nutveil'),
    noPatterns: options.patterns === false,
  };
}

function serviceOrigin(service: string): string {
  const url = parseUrl(service);
  if (url && isSecure(url)) return url.origin;
  throw new NutveilError('invalid-url', 'Each of services must be an https origin, or http on loopback.');
}
