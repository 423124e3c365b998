// Login on another device (RFC 8628).
import * as oauth from 'oauth4webapi';
import { isTransient, NutveilError } from '../errors.js';
import { clamp, sleep } from '../timing.js';
import { pkce } from './code-flow.js';
import { invalidProvider, loginError, oauthCode, type Provider, parseObject, secureUrl } from './provider.js';
import { fromResponse, type Tokens } from './session.js';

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

function positive(value: unknown, otherwise: number): number {
  const number = typeof value === 'string' ? Number(value) : value;
  return typeof number === 'number' && number > 0 ? number : otherwise;
}

export async function deviceLogin(
  { server, client, options }: Provider,
  scope: string,
  onCode: (code: DeviceCode) => void,
  signal: AbortSignal,
): Promise<Tokens> {
  secureUrl('device_authorization_endpoint', server.device_authorization_endpoint);
  // Keycloak wants PKCE here too when the client enforces it. Others ignore it.
  const { verifier, challenge } = await pkce();
  const started = await oauth.deviceAuthorizationRequest(
    server,
    client,
    oauth.None(),
    { scope, ...challenge },
    options,
  );
  if (!started.ok) {
    await oauth.processDeviceAuthorizationResponse(server, client, started).catch((error) => {
      throw loginError(error);
    });
  }
  // Read here, since oauth4webapi would refuse the whole login over an odd interval.
  const grant = parseObject(await started.text()) ?? {};
  const { device_code: deviceCode, user_code: userCode, verification_uri_complete: complete } = grant;
  if (typeof deviceCode !== 'string' || typeof userCode !== 'string')
    throw invalidProvider('gave no device code');
  const expiresAt = Date.now() + 1000 * Math.min(positive(grant.expires_in, MAX_LIFETIME), MAX_LIFETIME);
  onCode({
    userCode,
    verificationUri: secureUrl('verification_uri', grant.verification_uri).href,
    verificationUriComplete:
      complete == null ? undefined : secureUrl('verification_uri_complete', complete).href,
    expiresAt,
  });

  const polling = { ...options, additionalParameters: { code_verifier: verifier } };
  for (let interval = positive(grant.interval, DEFAULT_INTERVAL); Date.now() < expiresAt; ) {
    interval = clamp(interval, 1, MAX_INTERVAL);
    await sleep(interval * 1000, signal);
    let response: Response | undefined;
    try {
      response = await oauth.deviceCodeGrantRequest(server, client, oauth.None(), deviceCode, polling);
      return fromResponse(await oauth.processDeviceCodeResponse(server, client, response));
    } catch (error) {
      const overloaded = response && (response.status >= 500 || response.status === 429);
      if (oauthCode(error) === 'slow_down' || overloaded || isTransient(error)) interval += DEFAULT_INTERVAL;
      else if (oauthCode(error) !== 'authorization_pending') throw loginError(error);
    }
  }
  throw new NutveilError('login-failed', 'The code expired before it was entered. Log in again.');
}
