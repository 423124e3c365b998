/** Every `code` that a NutveilError can have. docs/api.md explains each; later releases may add more. */
export type ErrorCode =
  // What the caller passed.
  | 'invalid-argument'
  | 'invalid-amount'
  | 'invalid-mnemonic'
  | 'invalid-invoice'
  | 'invalid-token'
  | 'invalid-request'
  | 'invalid-address'
  | 'unknown-text'
  | 'invalid-backup'
  | 'invalid-bat'
  | 'invalid-url'
  | 'limit-exceeded'
  | 'not-found'
  | 'aborted'
  | 'closed'
  // Money.
  | 'insufficient-funds'
  | 'fee-exceeds-amount'
  | 'amount-out-of-range'
  | 'unknown-mint'
  | 'mint-in-use'
  | 'wrong-mint'
  | 'wrong-unit'
  | 'token-locked'
  | 'token-spent'
  | 'payment-failed'
  | 'payee-refused'
  | 'invalid-payment'
  | 'invoice-paid'
  | 'quote-expired'
  | 'quote-issued'
  | 'quote-key-not-found'
  | 'quote-key-required'
  | 'quote-signature-refused'
  | 'operation-pending'
  | 'cancelled'
  // Authentication.
  | 'login-required'
  | 'login-failed'
  | 'login-cancelled'
  | 'popup-blocked'
  | 'invalid-provider'
  | 'cat-required'
  | 'cat-refused'
  | 'bat-required'
  | 'bat-refused'
  | 'bat-limit'
  | 'bat-rate-limited'
  | 'auth-key-changed'
  | 'key-login-required'
  | 'key-login-refused'
  | 'policy-changed'
  | 'service-not-listed'
  // The network and the mint.
  | 'network-error'
  | 'request-blocked'
  | 'timeout'
  | 'redirect-refused'
  | 'rate-limited'
  | 'mint-unavailable'
  | 'mint-refused'
  | 'relay-refused'
  | 'unsupported'
  | 'invalid-reply'
  | 'invalid-point'
  | 'invalid-dleq'
  | 'invalid-keyset'
  | 'unknown-keyset'
  | 'keyset-collision'
  // Storage and the core.
  | 'storage-unavailable'
  | 'storage-full'
  | 'storage-damaged'
  | 'storage-too-new'
  | 'password-required'
  | 'wrong-password'
  | 'mnemonic-mismatch'
  | 'core-load-failed'
  | 'core-crashed'
  | 'internal';

export interface ErrorFacts {
  status?: number | undefined;
  mintCode?: number | undefined;
  detail?: string | undefined;
  operationId?: string | undefined;
  pending?: boolean | undefined;
  mint?: string | undefined;
}

/** The one error that Nutveil throws. It never holds a mnemonic, secret, blinding factor or token. */
export class NutveilError extends Error {
  override readonly name = 'NutveilError';
  readonly code: ErrorCode;
  /** The HTTP status, where there was a reply. */
  readonly status: number | undefined;
  /** The mint's own error code and text, where it sent them. */
  readonly mintCode: number | undefined;
  readonly detail: string | undefined;
  /** The history entry that this error is about. */
  readonly operationId: string | undefined;
  /** That entry is still pending: the wallet keeps at it, so it must not be started again. */
  readonly pending: boolean;
  /** Set for 'unknown-mint', and for what has failed at one mint of a MultiMintWallet. */
  declare readonly mint?: string;

  constructor(code: ErrorCode, message: string, facts: ErrorFacts = {}) {
    super(message);
    this.code = code;
    this.status = facts.status;
    this.mintCode = facts.mintCode;
    this.detail = facts.detail;
    this.operationId = facts.operationId;
    this.pending = facts.pending ?? false;
    if (facts.mint !== undefined) this.mint = facts.mint;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is NutveilError {
  return error instanceof NutveilError && codes.includes(error.code);
}

/** After these failures a request may or may not have run, and the same request may pass later. */
export function isTransient(error: unknown): error is NutveilError {
  return hasCode(error, 'network-error', 'request-blocked', 'timeout', 'mint-unavailable');
}

/** Keeps only the kind of a foreign error, since its message may quote a secret. */
export function named(error: unknown): NutveilError {
  if (error instanceof NutveilError) return error;
  const kind = error instanceof Error ? error.name : typeof error;
  return new NutveilError('internal', `Nutveil met an unexpected ${kind}. Please report this.`);
}

export function ignore(): undefined {}
