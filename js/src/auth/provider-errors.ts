// What goes wrong at the identity provider, in words that quote no token.
import * as oauth from 'oauth4webapi';
import { NutveilError } from '../errors.js';

export function invalidProvider(problem: string): NutveilError {
  return new NutveilError(
    'invalid-provider',
    `The mint's identity provider ${problem}. Tell the mint's operator.`,
  );
}

export function providerDown(reply: { status: number }): NutveilError {
  return new NutveilError('network-error', 'The identity provider is unavailable. Try again later.', reply);
}

/** The provider's own refusal. Its OAuth code, such as 'invalid_grant', becomes the `detail`. */
export function refusedWith(code: string): NutveilError {
  const detail = code.replace(/[^\w-]/g, '').slice(0, 30);
  return detail === 'access_denied'
    ? new NutveilError('login-cancelled', 'The login was declined. Log in again to use this mint.', {
        detail,
      })
    : new NutveilError('login-failed', `The login failed (${detail}). Log in again.`, { detail });
}

/** Names a failure of oauth4webapi, leaving out its cause, which holds the tokens. */
export function loginError(error: unknown): NutveilError {
  if (error instanceof NutveilError) return error;
  if (error instanceof oauth.AuthorizationResponseError) return refusedWith(error.error);
  const reason = error instanceof oauth.OperationProcessingError ? error.message : 'an invalid reply';
  return new NutveilError('login-failed', `The login failed (${reason}). Log in again.`);
}
