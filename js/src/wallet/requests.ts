// Carries payment requests and their payments between the app and the core.
import { amountText, invalidArgument, object, oneOrMore, optionalText, text } from '../arguments.js';
import type { Bridge } from '../core/bridge.js';
import type * as Go from '../core/calls.js';
import { NutveilError } from '../errors.js';
import { isOnion, isSecure, normalizeMintUrl, parseUrl } from '../url.js';
import { specOf } from './locks.js';
import type { PaymentRequestOptions, RequestTransport } from './types.js';

export const optionalAmount = (amount: unknown) => (amount === undefined ? '0' : amountText(amount));

function transportOf(given: RequestTransport): Go.CreqTransport {
  const isUrl = typeof given === 'string' || given instanceof URL;
  const {
    type,
    target,
    tags = [],
  } = isUrl ? { type: 'post', target: String(given), tags: [] } : object('transport', given);
  const url = parseUrl(target);
  if (type === 'post' && !(url && (isSecure(url) || isOnion(url))))
    throw new NutveilError(
      'invalid-url',
      'A payment is posted only to an https URL, or http on loopback or Tor.',
    );
  return { type: text('transport.type', type), target: text('transport.target', target), tags };
}

export function requestOrder(options: PaymentRequestOptions, mints: string[]): Go.StepCreateRequest {
  const { amount, description, lock = false, transport = [], singleUse } = object('The options', options);
  return {
    amount: optionalAmount(amount),
    description: optionalText('description', description) ?? '',
    reusable: singleUse === false,
    mints,
    transports: oneOrMore(transport).map(transportOf),
    ...(typeof lock === 'boolean' ? { ownKey: lock } : { lock: specOf(lock) }),
  };
}

/** Reads a token or a delivered payment. Its mint is in its one spelling, or as it is if no wallet could open that URL. */
export async function decodePayment(core: Bridge, pasted: string): Promise<Go.CreqPayload> {
  const payload = await core.call('decodePayment', { text: text('The token', pasted) });
  try {
    payload.token.mint = normalizeMintUrl(payload.token.mint);
  } catch {}
  return payload;
}

export function requestIdOf(given: string | undefined, { id }: Go.CreqPayload): string {
  const wanted = optionalText('id', given) || id;
  if (!wanted) throw invalidArgument("The payment names no request. Pass the request's id.");
  if (id && id !== wanted) throw new NutveilError('invalid-payment', 'The payment is for another request.');
  return wanted;
}
