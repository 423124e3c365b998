// Login on another device (RFC 8628).
import * as oauth from 'oauth4webapi';
import type { Context } from '../context.js';
import { isTransient, NutveilError } from '../errors.js';
import { clamp, sleep } from '../timing.js';
import type { LoginParams } from './options.js';
import { type Provider, pkce } from './provider.js';
import { invalidProvider, loginError } from './provider-errors.js';
import { fieldsOf, type Granted, positive, readTokens } from './tokens.js';

/** What to show the user. */
export interface DeviceCode {
  userCode: string;
  verificationUri: string;
  /** The same page with the code filled in, for a link or QR code. */
  verificationUriComplete: string | undefined;
  /** Milliseconds since 1970. */
  expiresAt: number;
}

// In seconds.
const DEFAULT_INTERVAL = 5;
const MAX_INTERVAL = 60;
const MAX_LIFETIME = 1800;

export async function deviceLogin(
  context: Context,
  { server, client, options, secureUrl }: Provider,
  params: LoginParams,
  onCode: (code: DeviceCode) => void,
  signal: AbortSignal,
): Promise<Granted> {
  secureUrl('device_authorization_endpoint', server.device_authorization_endpoint);
  // Keycloak wants PKCE here too when the client enforces it. Others ignore it.
  const { verifier, challenge } = await pkce(context);
  const asked = Object.entries({ ...params, ...challenge }).filter(([, value]) => value) as string[][];
  const grant = await fieldsOf(
    await oauth.deviceAuthorizationRequest(server, client, oauth.None(), asked, options),
  );
  const { device_code: deviceCode, user_code: userCode, verification_uri_complete: complete } = grant;
  if (typeof deviceCode !== 'string' || typeof userCode !== 'string')
    throw invalidProvider('gave no device code');
  const expiresAt = Date.now() + 1000 * Math.min(positive(grant.expires_in) ?? MAX_LIFETIME, MAX_LIFETIME);
  onCode({
    userCode,
    // Google keeps the name from a draft.
    verificationUri: secureUrl('verification_uri', grant.verification_uri ?? grant.verification_url).href,
    verificationUriComplete:
      complete === undefined ? undefined : secureUrl('verification_uri_complete', complete).href,
    expiresAt,
  });

  const polling = { ...options, additionalParameters: { code_verifier: verifier } };
  for (let interval = positive(grant.interval) ?? DEFAULT_INTERVAL; Date.now() < expiresAt; ) {
    interval = clamp(interval, 1, MAX_INTERVAL);
    await sleep(interval * 1000, signal);
    let response: Response | undefined;
    try {
      response = await oauth.deviceCodeGrantRequest(server, client, oauth.None(), deviceCode, polling);
      const tokens = await readTokens(response);
      return { ...tokens, scope: tokens.scope ?? params.scope };
    } catch (thrown) {
      const error = loginError(thrown);
      const { detail } = error;
      const overloaded = response && (response.status >= 500 || response.status === 429);
      if (detail === 'slow_down' || overloaded || isTransient(error)) interval += DEFAULT_INTERVAL;
      else if (detail !== 'authorization_pending') throw error;
    }
  }
  throw new NutveilError('login-failed', 'The code expired before it was entered. Log in again.');
}
