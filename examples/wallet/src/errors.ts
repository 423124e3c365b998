// Errors in the words of a wallet's user. Where the SDK's message already is that, it is shown as it is.
import { type ErrorCode, NutveilError } from 'nutveil';

const WORDS: Partial<Record<ErrorCode, string>> = {
  'login-required': 'The mint needs you to log in first.',
  'key-login-required': 'This mint wants a login by key, which this wallet does not offer.',
  'policy-changed': 'The mint has changed its rules and wants your login for this. The main screen has them.',
  'cat-refused': 'The mint does not accept your login. This account may not be allowed there.',
  'network-error': 'The server cannot be reached. Check your connection.',
  'request-blocked': 'The server answers, but does not accept requests from web wallets.',
  timeout: 'The server took too long to answer.',
  'mint-unavailable': 'The mint is not working at the moment.',
  'token-locked': 'The token is locked: its key or secret is missing or wrong, or its time has not come.',
  'token-spent': 'This token has already been redeemed.',
  'quote-issued': 'The ecash for this invoice was collected elsewhere. Restore, in Settings, may find it.',
  'quote-expired': 'The invoice has expired.',
  'password-required': 'The password was changed in another tab. Reload this page and enter it.',
  'wrong-password': 'That is not the password.',
  cancelled: 'You cancelled it.',
};

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is NutveilError {
  return error instanceof NutveilError && codes.includes(error.code);
}

export function inWords({ code, message }: { code: ErrorCode; message: string }): string {
  return WORDS[code] ?? message;
}

export function explain(error: unknown): string {
  if (!(error instanceof NutveilError)) return error instanceof Error ? error.message : String(error);
  // Someone who took this for a failure would pay twice.
  const words = WORDS[error.code];
  if (!words) return error.message;
  return words + (error.pending ? ' It may still go through: see Activity before you try again.' : '');
}
