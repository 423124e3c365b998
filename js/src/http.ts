// Every request leaves through here: without cookies or referrer, bounded in time and size, and
// never following a redirect unless it carries nothing.
import { invalidArgument } from './arguments.js';
import { ignore, NutveilError } from './errors.js';
import { abortError, throwIfAborted } from './timing.js';
import { isAsSafe } from './url.js';

/** The same as wire.MaxReplyBytes in Go. */
const MAX_REPLY_BYTES = 4 * 2 ** 20;

export interface Reply {
  ok: boolean;
  status: number;
  headers: Headers;
  body: Uint8Array<ArrayBuffer>;
}

export interface Sending {
  /** Milliseconds for the whole exchange, the reply's body included. */
  timeout: number;
  /** A harmless URL on the same server, asked after a failure to tell a blocked request from a dead server. */
  probe: string;
  /** The request headers that this kind of server must allow, for the error that names CORS. */
  allow: readonly string[];
  /** For a request that carries nothing of the user's. */
  mayRedirect?: boolean | undefined;
}

/** Sends a request and reads its whole reply. */
export function send(url: string, init: RequestInit, sending: Sending): Promise<Reply> {
  return exchange(url, init, sending, readReply);
}

/** Sends a request, and passes the response to `read` under the same timeout. */
export async function exchange<T>(
  url: string,
  init: RequestInit,
  { timeout, probe, allow, mayRedirect }: Sending,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  throwIfAborted(init.signal ?? undefined);
  const { origin } = new URL(url);
  const clock = new AbortController();
  const timer = setTimeout(() => {
    clock.abort(
      new NutveilError('timeout', `${origin} did not answer in ${timeout / 1000} s. Try again later.`),
    );
  }, timeout);
  const signal = init.signal ? AbortSignal.any([init.signal, clock.signal]) : clock.signal;
  const anonymous = { credentials: 'omit', referrerPolicy: 'no-referrer', signal } as const;
  // A cached validator could recognise the user. Other methods keep the default, which caches preflights.
  const cache = /^(GET|HEAD)$/i.test(init.method ?? 'GET') ? 'no-store' : 'default';
  let response: Response | undefined;
  try {
    response = await fetch(url, {
      ...init,
      ...anonymous,
      cache,
      mode: 'cors',
      redirect: mayRedirect ? 'follow' : 'manual',
    });
    if (
      (response.redirected && !isAsSafe(response.url, url)) ||
      response.type === 'opaqueredirect' ||
      [301, 302, 303, 307, 308].includes(response.status)
    ) {
      response.body?.cancel().catch(ignore);
      throw new NutveilError(
        'redirect-refused',
        `${origin} answered with a redirect, which is never followed. Use the server's final URL.`,
      );
    }
    // Browsers pass on any three digits, but a Response cannot be made with more than 599.
    if (response.status > 599) {
      response.body?.cancel().catch(ignore);
      throw new NutveilError(
        'invalid-reply',
        `${origin} answered with a status that HTTP does not have.`,
        response,
      );
    }
    return await read(response);
  } catch (error) {
    if (error instanceof NutveilError) throw error;
    const inBrowser = 'origin' in globalThis;
    const reachable =
      !response &&
      inBrowser &&
      (await fetch(probe, { ...anonymous, cache: 'no-store', method: 'HEAD', mode: 'no-cors' }).catch(
        ignore,
      ));
    if (signal.aborted) throw abortError(signal);
    throw reachable ? blocked(origin, init, allow) : unreachable(origin);
  } finally {
    clearTimeout(timer);
  }
}

function unreachable(origin: string): NutveilError {
  return new NutveilError(
    'network-error',
    `The connection to ${origin} failed or broke off. Check the URL, the network and the page's connect-src policy.`,
  );
}

function blocked(origin: string, init: RequestInit, allow: readonly string[]): NutveilError {
  const headers = new Headers(init.headers).has('Authorization') ? [...allow, 'Authorization'] : allow;
  const andHeaders = headers.length > 0 ? `, and allow the request headers ${headers.join(', ')}` : '';
  return new NutveilError(
    'request-blocked',
    `${origin} is reachable, but the browser blocked the request (CORS) or the server dropped it. Its operator must ` +
      `send Access-Control-Allow-Origin on every reply, errors included${andHeaders}.`,
  );
}

export async function readReply(response: Response): Promise<Reply> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const reader = response.body?.getReader(); reader; ) {
    const { value } = await reader.read();
    if (!value) break;
    size += value.length;
    if (size > MAX_REPLY_BYTES) {
      reader.cancel().catch(ignore);
      throw new NutveilError(
        'limit-exceeded',
        'The reply is larger than 4 MiB, so it was dropped.',
        response,
      );
    }
    chunks.push(value);
  }
  const body = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    body.set(chunk, offset);
    offset += chunk.length;
  }
  return { ok: response.ok, status: response.status, headers: response.headers, body };
}

export function textOf(reply: Reply): string {
  return new TextDecoder().decode(reply.body);
}

export function toResponse({ body, status, headers }: Reply): Response {
  return new Response(body.length > 0 ? body : null, { status, headers });
}

/** Checks a caller's request before a credential is spent on it, and makes it safe to send again. */
export async function repeatable(url: string, init: RequestInit = {}): Promise<RequestInit> {
  try {
    const request = new Request(url, { ...init, duplex: 'half' } as RequestInit);
    const headers = new Headers(request.headers);
    if (typeof init.body === 'string' && !new Headers(init.headers).has('Content-Type')) {
      headers.set('Content-Type', 'application/json');
    }
    headers.delete('Clear-auth');
    headers.delete('Blind-auth');
    const body = typeof init.body === 'string' || !init.body ? init.body : await request.arrayBuffer();
    return { method: request.method, headers, body: body ?? null };
  } catch {
    throw invalidArgument("The request's method, headers or body are not valid for fetch.");
  }
}

/** The wait that a reply asks for, in milliseconds. */
export function retryAfter(reply: Reply): number | undefined {
  const header = reply.headers.get('Retry-After')?.trim() ?? '';
  const ms = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return ms > 0 ? ms : undefined;
}
