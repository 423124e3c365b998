// Sends requests to the mint, and tries again as Go advises. Which credentials go along is up to the
// client's Credentials, so the layers that obtain one can each have a client that does not need it.
import type { Context } from '../context.js';
import type { Exchange, Needs, Recourse, Refusal, Remedy } from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { isTransient, NutveilError } from '../errors.js';
import { type Reply, retryAfter, send, textOf } from '../http.js';
import { between, orAbort, sleep, throwIfAborted } from '../timing.js';
import { mintRoute } from '../url.js';
import type { AuthEvents, RequestEvent } from './events.js';

/** The terms on which a request waits for its credentials. */
export interface Patience {
  /** A device time after which the request is not sent, but fails with 'quote-expired'. */
  notAfter?: number | undefined;
  /** The wallet sends this of its own accord: it makes do with the BATs and key-login tokens at hand. */
  background?: boolean | undefined;
}

interface MintRequest extends Patience {
  path: string | URL;
  /** JSON, which makes the request a POST. */
  body?: string;
  /** In place of `body`, for a caller's own request. */
  init?: RequestInit;
  signal?: AbortSignal | null | undefined;
  timeout?: number;
  /** The caller asks the mint what happened before it repeats a request whose refusal is ambiguous. */
  movesMoney?: boolean;
  /** Called just before each time that the request goes on the wire. */
  onSend?: (() => void) | undefined;
}

interface Answer {
  reply: Reply;
  /** Set unless the reply is a success. */
  refusal?: Refusal;
}

export interface Sent {
  cat?: string;
  bearer?: string;
  bat?: { id: string; header: string };
}

export interface Credentials {
  /** The mint's software, which tells how to read its refusals. */
  version(): string;
  needs(method: string, path: string): Promise<Needs>;
  /** Never returns a token that the mint has just `refused`. */
  obtain(needs: Needs, refused: Sent, signal: AbortSignal, patience: Patience): Promise<Sent>;
  /** Learns the mint's rules anew, after it has asked for a credential that was not sent. */
  relearn?(method: string, path: string, refusal: Refusal): Promise<void>;
  /** Drops the BATs of this keyset if they prove dead, and tells whether. */
  dropIfDead?(keysetId: string, recourse: Recourse, signal: AbortSignal): Promise<boolean>;
}

export const NO_CREDENTIALS: Credentials = {
  version: () => '',
  needs: async () => ({ cat: false, bat: false }),
  obtain: async () => ({}),
};

/** The waits before each repeat of a request that is safe to repeat. */
const REPEAT_DELAYS = [200, 1000];
/** Anything shorter is no secret, and could match the mint's own words. */
const SHORTEST_TOKEN = 8;
const MINT_HEADERS = ['Content-Type', 'Clear-auth', 'Blind-auth'];

export function refusalError({ code, message, ...facts }: Refusal): NutveilError {
  return new NutveilError(code, message, facts);
}

/** Throws if a request that leaves at `time` would be too late. */
export function checkInTime({ notAfter = Infinity }: Patience, time = Date.now()): void {
  if (time <= notAfter) return;
  throw new NutveilError(
    'quote-expired',
    'The quote expires before its request can leave. Create a new one.',
  );
}

/** A refused request as Go reads it. */
export function exchangeOf(version: string, path: string, reply: Reply, sent: Sent): Exchange {
  // An error is short. Whatever is longer is not one that the table knows.
  let body = textOf(reply).slice(0, 65_536);
  // The core blanks out long words, but a token may be a short one.
  for (const token of [sent.cat, sent.bearer]) {
    if (token && token.length >= SHORTEST_TOKEN) body = body.replaceAll(token, '[…]');
  }
  return { version, path, sentBat: !!sent.bat, sentBearer: !!sent.bearer, status: reply.status, body };
}

export class MintClient {
  readonly #context: Context;
  readonly #events: Emitter<AuthEvents>;
  readonly #credentials: Credentials;

  constructor(context: Context, events: Emitter<AuthEvents>, credentials: Credentials) {
    this.#context = context;
    this.#events = events;
    this.#credentials = credentials;
  }

  /** For requests that move no money: returns the text of a success, and repeats after a transient failure. */
  async query(request: MintRequest, delays: readonly number[] = REPEAT_DELAYS): Promise<string> {
    for (let attempt = 0; ; attempt++) {
      try {
        const { reply, refusal } = await this.exchange(request);
        if (refusal) throw refusalError(refusal);
        return textOf(reply);
      } catch (error) {
        if (!isTransient(error) || error.code === 'timeout') throw error;
        const delay = delays[attempt];
        if (delay === undefined) throw error;
        await sleep(delay, this.#context.signal(request.signal));
      }
    }
  }

  async exchange(request: MintRequest): Promise<Answer> {
    const credentials = this.#credentials;
    const { url, path } = mintRoute(this.#context.mint, request.path);
    const init = request.init ?? jsonRequest(request.body);
    const method = init.method ?? 'GET';
    const signal = this.#context.signal(request.signal);
    const needsNow = () => orAbort(credentials.needs(method, path), signal);
    const tried: Remedy[] = [];
    let droppedKeyset = false;
    let refused: Sent = {};

    for (;;) {
      const needs = await needsNow();
      checkInTime(request);
      const sent = await credentials.obtain(needs, refused, signal, request);
      checkInTime(request);
      throwIfAborted(signal);
      request.onSend?.();
      const reply = await this.send(url, { ...init, method, signal }, sent, request.timeout);
      if (reply.ok) return { reply };

      const recourse = await this.#context.core.call('afterRefusal', {
        exchange: exchangeOf(credentials.version(), path, reply, sent),
        sentCat: !!sent.cat,
        movesMoney: !!request.movesMoney,
        retryAfter: retryAfter(reply) ?? 0,
        tried,
        droppedKeyset,
        chance: between(0, 1),
      });
      const { refusal, remedy } = recourse;
      refused = {};
      if (sent.bat && (await credentials.dropIfDead?.(sent.bat.id, recourse, signal))) {
        droppedKeyset = true;
        continue;
      }
      if (!remedy) return { reply, refusal };
      tried.push(remedy);
      if (remedy === 'wait') {
        checkInTime(request, Date.now() + recourse.wait);
        await sleep(recourse.wait, signal);
      } else if (remedy === 'reload-info') {
        await orAbort(Promise.resolve(credentials.relearn?.(method, path, refusal)), signal);
        if (JSON.stringify(await needsNow()) === JSON.stringify(needs)) return { reply, refusal };
      } else if (remedy === 'renew-cat' && sent.cat) {
        refused = { cat: sent.cat };
      } else if (remedy === 'renew-bearer' && sent.bearer) {
        refused = { bearer: sent.bearer };
      }
    }
  }

  /** Sends one request once, with just these credentials. */
  async send(url: string, init: RequestInit, sent: Sent, timeout = this.#context.timeout): Promise<Reply> {
    const headers = new Headers(init.headers);
    if (sent.cat) headers.set('Clear-auth', sent.cat);
    if (sent.bearer) headers.set('Authorization', `Bearer ${sent.bearer}`);
    if (sent.bat) headers.set('Blind-auth', sent.bat.header);
    let reply: Reply | undefined;
    try {
      const probe = `${this.#context.mint}/v1/info`;
      reply = await send(url, { ...init, headers }, { timeout, probe, allow: MINT_HEADERS });
      return reply;
    } finally {
      const credentials = Object.keys(sent) as RequestEvent['credentials'];
      this.#events.emit('request', {
        method: init.method as string,
        url,
        credentials,
        status: reply?.status,
      });
    }
  }
}

export function jsonRequest(body: string | undefined): RequestInit {
  return body === undefined ? {} : { method: 'POST', body, headers: { 'Content-Type': 'application/json' } };
}
