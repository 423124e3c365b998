// The endings that the wallet itself gives an operation.
import type { Failure } from './record.js';

export const CANCELLED: Failure = {
  code: 'cancelled',
  message: 'The operation was given up. Its unspent ecash is back.',
};
export const PAYMENT_FAILED: Failure = {
  code: 'payment-failed',
  message: 'The payment did not go through, and its ecash is back. Try again with a new quote.',
};
export const QUOTE_ISSUED: Failure = {
  code: 'quote-issued',
  message: 'The ecash for this quote was issued earlier. If that was to this mnemonic, restore() finds it.',
};
export const INVOICE_PAID: Failure = {
  code: 'invoice-paid',
  message: 'The invoice was paid from elsewhere. Nothing was spent here.',
};

export const TOKEN_SPENT: Failure = {
  code: 'token-spent',
  message: 'The token is already spent, in whole or in part.',
};
export const QUOTE_EXPIRED: Failure = {
  code: 'quote-expired',
  message: 'The invoice expired unpaid. Create a new quote.',
};
