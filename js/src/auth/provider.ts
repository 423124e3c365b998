// The identity provider, through oauth4webapi. Its address comes from the mint, so nothing it says is trusted.
import * as oauth from 'oauth4webapi';
import type { Context } from '../context.js';
import { NutveilError } from '../errors.js';
import { send, textOf, toResponse } from '../http.js';
import { isOnion, isSecure, parseUrl } from '../url.js';
import { invalidProvider, providerDown } from './provider-errors.js';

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
  /** Any URL that is fetched, opened or shown passes through here. */
  secureUrl(name: string, value: unknown): URL;
}

const endpoints = ['authorization_endpoint', 'device_authorization_endpoint', 'revocation_endpoint'] as const;

export async function discover(
  { mint, timeout }: Context,
  { discovery, clientId }: Registration,
  signal: AbortSignal | null = null,
): Promise<Provider> {
  // An onion address is encrypted only by way of Tor, which the user of an onion mint has.
  const overTor = new URL(mint).hostname.endsWith('.onion');
  const secureUrl = (name: string, value: unknown) => {
    const url = typeof value === 'string' ? parseUrl(value) : undefined;
    if (url && (isSecure(url) || (overTor && isOnion(url)))) return url;
    throw invalidProvider(`has no ${name} that is https, or http on loopback`);
  };
  const url = secureUrl('discovery URL', discovery);
  if (!clientId) throw invalidProvider('comes with no client_id');
  const sending = { timeout, probe: url.href, allow: [] };
  const reply = await send(url.href, { signal }, sending);
  if (reply.status >= 500 || reply.status === 429) throw providerDown(reply);
  const server = (reply.ok ? parseObject(textOf(reply)) : undefined) as oauth.AuthorizationServer | undefined;
  if (!server) throw invalidProvider(`answered with HTTP ${reply.status} and no discovery document`);

  // A document that could speak for another server would defeat the check of `iss` in the callback.
  // The path is free: Entra, Azure B2C and Authentik each serve theirs away from the issuer's.
  if (secureUrl('issuer', server.issuer).origin !== url.origin) {
    throw invalidProvider('names an issuer on another origin than its discovery URL');
  }
  secureUrl('token_endpoint', server.token_endpoint);
  for (const name of endpoints) if (server[name] !== undefined) secureUrl(name, server[name]);

  return {
    registration: { discovery, clientId },
    server,
    client: { client_id: clientId },
    options: {
      // secureUrl has applied the stricter rule that allows for loopback.
      [oauth.allowInsecureRequests]: true,
      [oauth.customFetch]: async (target, { method, headers, body }) =>
        toResponse(await send(target, { method, headers, body, signal }, sending)),
    },
    secureUrl,
  };
}

/** A field that is null or empty counts as missing. */
export function parseObject(json: string): Record<string, unknown> | undefined {
  try {
    const parsed = JSON.parse(json);
    if (typeof parsed !== 'object') return undefined;
    return Object.fromEntries(Object.entries(parsed).filter(([, value]) => value !== null && value !== ''));
  } catch {
    return undefined;
  }
}

export async function pkce({
  core,
}: Context): Promise<{ verifier: string; challenge: Record<string, string> }> {
  const verifier = oauth.generateRandomCodeVerifier();
  const code_challenge = await core.call('pkceChallenge', { text: verifier });
  return { verifier, challenge: { code_challenge, code_challenge_method: 'S256' } };
}

/** The page that ends the user's session at the provider, and then goes to `returnTo`. */
export function endSessionUrl(provider: Provider, returnTo: string, idToken: string | undefined): URL {
  const { server, client, secureUrl } = provider;
  const { client_id } = client;
  if (server.end_session_endpoint) {
    const url = secureUrl('end_session_endpoint', server.end_session_endpoint);
    // Cognito reads logout_uri in place of the standard name.
    const fields = { post_logout_redirect_uri: returnTo, logout_uri: returnTo, id_token_hint: idToken };
    return withQuery(url, { client_id, ...fields });
  }
  // Only Auth0 lists this field, and its older tenants do not list their logout page.
  if (server.mfa_challenge_endpoint) {
    return withQuery(new URL('/v2/logout', server.issuer), { client_id, returnTo });
  }
  throw new NutveilError(
    'unsupported',
    'The user is logged out here, but the provider has no logout page. ' +
      "To switch accounts, log in with params: { prompt: 'select_account' }, or 'login'.",
  );
}

export function withQuery(url: URL, fields: Record<string, string | undefined>): URL {
  for (const [name, value] of Object.entries(fields)) if (value) url.searchParams.set(name, value);
  return url;
}
