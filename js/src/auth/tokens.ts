// The reply of a token endpoint. It is read here because oauth4webapi checks every field, and would
// fail a login over one that is never used, such as the ID token's times.
import { NutveilError } from '../errors.js';
import { parseObject } from './provider.js';
import { refusedWith } from './provider-errors.js';

export interface Tokens {
  accessToken: string;
  refreshToken?: string | undefined;
  /** Seconds. Without it, the token is used until the mint refuses it. */
  expiresIn?: number | undefined;
  /** Seconds for which the refresh token is good, if the provider has said. */
  refreshExpiresIn?: number | undefined;
}

export interface Granted extends Tokens {
  idToken?: string | undefined;
  scope?: string | undefined;
}

const MAX_TOKEN_LENGTH = 32_768;

/** Providers send numbers as text too, and 0 for "never". */
export function positive(value: unknown): number | undefined {
  const number = typeof value === 'string' ? Number(value) : value;
  return typeof number === 'number' && number > 0 ? number : undefined;
}

function shortText(value: unknown): string | undefined {
  return typeof value === 'string' && value.length <= MAX_TOKEN_LENGTH ? value : undefined;
}

export function checkAccessToken(value: unknown): string {
  const token = shortText(value);
  if (token && /^[!-~]+$/.test(token)) return token;
  throw new NutveilError('login-failed', 'The access token is missing, over 32 KiB or unfit for a header.');
}

/** Returns the fields of a success, and throws the provider's refusal whatever status it comes with. */
export async function fieldsOf(response: Response): Promise<Record<string, unknown>> {
  const fields = parseObject(await response.text()) ?? {};
  if (typeof fields.error === 'string' && !fields.access_token) throw refusedWith(fields.error);
  if (response.ok) return fields;
  throw new NutveilError(
    'login-failed',
    `The login failed (HTTP ${response.status}). Log in again.`,
    response,
  );
}

export async function readTokens(response: Response): Promise<Granted> {
  const fields = await fieldsOf(response);
  return {
    accessToken: checkAccessToken(fields.access_token),
    refreshToken: shortText(fields.refresh_token),
    expiresIn: positive(fields.expires_in),
    // Keycloak's name, and that of Entra and Google.
    refreshExpiresIn: positive(fields.refresh_expires_in ?? fields.refresh_token_expires_in),
    idToken: shortText(fields.id_token),
    scope: shortText(fields.scope),
  };
}
