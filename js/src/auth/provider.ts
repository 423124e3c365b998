// The identity provider, through oauth4webapi. Its address comes from the mint, so nothing it says is trusted.
import * as oauth from 'oauth4webapi';
import { NutveilError } from '../errors.js';
import { send, textOf, toResponse } from '../http.js';
import { isSecure, parseUrl } from '../url.js';

/** Which provider, and as which client. */
export interface Registration {
  discovery: string;
  clientId: string;
}

export interface Provider {
  registration: Registration;
  server: oauth.AuthorizationServer;
  client: oauth.Client;
  options: oauth.HttpRequestOptions<'POST', URLSearchParams>;
}

export function invalidProvider(problem: string): NutveilError {
  return new NutveilError(
    'invalid-provider',
    `The mint's identity provider ${problem}. Tell the mint's operator.`,
  );
}

/** Any URL that is fetched, opened or shown passes through here. */
export function secureUrl(name: string, value: unknown): URL {
  const url = typeof value === 'string' ? parseUrl(value) : undefined;
  if (url && isSecure(url)) return url;
  throw invalidProvider(`has no ${name} that is https, or http on loopback`);
}

const endpoints = ['authorization_endpoint', 'device_authorization_endpoint', 'revocation_endpoint'] as const;

export async function discover(
  { discovery, clientId }: Registration,
  timeout: number,
  signal: AbortSignal | null = null,
): Promise<Provider> {
  const url = secureUrl('discovery URL', discovery);
  if (!clientId) throw invalidProvider('comes with no client_id');
  const sending = { timeout, probe: url.href, allow: [] };
  const reply = await send(url.href, { signal }, sending);
  if (reply.status >= 500 || reply.status === 429) {
    throw new NutveilError('network-error', 'The identity provider is unavailable. Try again later.', reply);
  }
  const server = (reply.ok ? parseObject(textOf(reply)) : undefined) as oauth.AuthorizationServer | undefined;
  if (!server) throw invalidProvider(`answered with HTTP ${reply.status} and no discovery document`);

  // A document that could speak for another issuer would defeat the check of `iss` in the callback.
  const issuer = secureUrl('issuer', server.issuer).href.replace(/\/$/, '');
  if (issuer !== url.origin + url.pathname.replace(/\/?\/\.well-known\/[^/]+/, '').replace(/\/$/, '')) {
    throw invalidProvider('names an issuer that its discovery URL does not belong to');
  }
  secureUrl('token_endpoint', server.token_endpoint);
  for (const name of endpoints) if (server[name] != null) secureUrl(name, server[name]);

  return {
    registration: { discovery, clientId },
    server,
    // The ID token is not used, so a wrong clock on the device is no reason to refuse a login.
    client: { client_id: clientId, [oauth.clockTolerance]: 86_400 },
    options: {
      // secureUrl has applied the stricter rule that allows for loopback.
      [oauth.allowInsecureRequests]: true,
      [oauth.customFetch]: async (target, { method, headers, body }) =>
        toResponse(await send(target, { method, headers, body, signal }, sending)),
    },
  };
}

export function parseObject(json: string): Record<string, unknown> | undefined {
  try {
    const parsed = JSON.parse(json);
    return typeof parsed === 'object' && parsed !== null ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** The OAuth error code in a failure, such as 'invalid_grant'. */
export function oauthCode(error: unknown): string | undefined {
  const answered =
    error instanceof oauth.ResponseBodyError || error instanceof oauth.AuthorizationResponseError;
  return answered ? error.error.replace(/[^\w-]/g, '').slice(0, 30) : undefined;
}

/** Names a failure of oauth4webapi, leaving out its cause, which holds the tokens. */
export function loginError(error: unknown): NutveilError {
  if (error instanceof NutveilError) return error;
  const detail = oauthCode(error);
  if (detail === 'access_denied') {
    return new NutveilError('login-cancelled', 'The login was declined. Log in again to use this mint.', {
      detail,
    });
  }
  const reason =
    detail ?? (error instanceof oauth.OperationProcessingError ? error.message : 'an invalid reply');
  return new NutveilError('login-failed', `The login failed (${reason}). Log in again.`, { detail });
}
