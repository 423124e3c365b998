// A fetch that pays a 402 with ecash (NUT-24).
import { amountText, object } from '../arguments.js';
import type { Context } from '../context.js';
import { ignore, isTransient, NutveilError, named } from '../errors.js';
import { exchange, repeatable } from '../http.js';
import { orAbort, sleep } from '../timing.js';
import { isOnion, isSecure, parseUrl } from '../url.js';
import type { Loop } from './loop.js';
import type { FetchPaidOptions } from './types.js';

const HEADER = 'X-Cashu';
/** The waits before the same token is sent again, after no answer came. */
const REPEAT_DELAYS = [200, 1000];

/** Names a request by all that can tell it from another. */
async function nameOf(
  { core }: Context,
  url: string,
  { method, headers, body }: RequestInit,
): Promise<string> {
  const bytes = body instanceof ArrayBuffer ? new TextDecoder('latin1').decode(body) : body;
  const whole = JSON.stringify([method, url, [...(headers as Headers)], bytes]);
  // A form gets a random boundary each time.
  const type = (headers as Headers).get('Content-Type') ?? '';
  const boundary = /^multipart\/form-data; ?boundary=([\w-]{16,})$/.exec(type)?.[1];
  const text = boundary ? whole.replaceAll(boundary, '') : whole;
  // The core would need memory for all of an upload, and never gives any back.
  const digest = await crypto.subtle?.digest('SHA-256', new TextEncoder().encode(text));
  return core.call('ref', { text: digest ? new Uint8Array(digest).join() : text });
}

export async function fetchPaid(
  context: Context,
  loop: Loop,
  target: string | URL,
  given: RequestInit | undefined,
  options: FetchPaidOptions,
): Promise<Response> {
  const maxAmount = amountText(object('The options with maxAmount', options).maxAmount, 0);
  const url = parseUrl(target, globalThis.location?.href);
  if (!url || !(isSecure(url) || isOnion(url)))
    throw new NutveilError('invalid-url', 'A token goes only to an https URL, or http on loopback or Tor.');
  const init = await repeatable(url.href, given);
  const signal = context.signal(given?.signal);
  const request = (token?: string) => {
    const headers = new Headers(init.headers);
    if (token) headers.set(HEADER, token);
    const sending = { timeout: context.timeout, probe: url.origin, allow: token ? [HEADER] : [] };
    return exchange(url.href, { ...init, headers, signal }, sending, async (response) => response);
  };

  const unpaid = await request();
  if (unpaid.status !== 402) return unpaid;
  const text = unpaid.headers.get(HEADER);
  // It wants another kind of payment, or does not expose the header across origins.
  if (text === null) return unpaid;
  unpaid.body?.cancel().catch(ignore);

  async function deliver(token: string | undefined): Promise<Response> {
    for (const delay of REPEAT_DELAYS) {
      const response = await request(token).catch((error) =>
        isTransient(error) ? undefined : Promise.reject(error),
      );
      if (response) return response;
      await sleep(delay, signal);
    }
    return request(token);
  }

  const fetch = await nameOf(context, url.href, init);
  const pay = async () => {
    const { operation } = await loop.call({ payRequest: { text, fetch, maxAmount } }, signal);
    const response = await deliver(operation.token).catch((error) => {
      const { code, message, status } = named(error);
      const advice =
        ' The server may have the token. The same call sends it again, and reclaim takes it back.';
      throw new NutveilError(code, message + advice, { status, operationId: operation.id, pending: true });
    });
    // The response has been paid for, so nothing may keep it from the app.
    const { status } = response;
    const report = loop.call({ delivered: { id: operation.id, status } }, undefined);
    const { state } = (await orAbort(report, signal).catch(ignore))?.operation ?? operation;
    if (status !== 402 || state === 'reclaimed') return response;
    // An app would take another 402 to mean that nothing was paid.
    response.body?.cancel().catch(ignore);
    const message = 'The server asks to be paid again, and its first payment could not be taken back.';
    const facts = { status, operationId: operation.id, pending: state === 'pending' };
    throw new NutveilError('payee-refused', message, facts);
  };
  // Two calls at once would otherwise share a token.
  return context.db.lock(`${context.prefix}fetch/${fetch}`, pay, signal);
}
