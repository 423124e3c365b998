// Sends requests to the mint with the credentials that each route needs, and retries, within fixed
// bounds, where another credential or a wait may help.
import type { Context } from '../context.js';
import type { Needs, Refusal, Remedy } from '../core/calls.js';
import { isTransient, NutveilError } from '../errors.js';
import { type Reply, retryAfter, send, textOf } from '../http.js';
import { between, orAbort, sleep } from '../timing.js';
import { mintRoute } from '../url.js';
import type { AuthParts } from './parts.js';

export interface MintRequest {
  path: string | URL;
  /** JSON, which makes the request a POST. */
  body?: string;
  /** In place of `body`, for a caller's own request. */
  init?: RequestInit;
  signal?: AbortSignal | null | undefined;
  timeout?: number;
  /** Keeps the requests that obtain credentials from waiting for themselves. */
  credentials?: 'none' | 'no-bat';
  /** The caller asks the mint what happened before it repeats a request whose refusal is ambiguous. */
  movesMoney?: boolean;
  /** Waits out blocked requests too: Nutshell's rate limit lacks CORS headers, so it looks like one. */
  patient?: boolean;
}

export interface Answer {
  reply: Reply;
  /** Set unless the reply is a success. */
  refusal?: Refusal;
}

/** One request as the mint or a service saw it, without its credentials' values. */
export interface RequestEvent {
  method: string;
  url: string;
  credentials: ('cat' | 'bat' | 'bearer')[];
  /** Missing if no reply came. */
  status: number | undefined;
}

/** Together they outlast a limit per minute. */
const RATE_LIMIT_WAITS = [1000, 2000, 4000, 8000, 16_000, 32_000];
const RETRIES: Record<Remedy | 'rotation', number> = {
  'reload-info': 1,
  'renew-cat': 1,
  'renew-bearer': 1,
  'replace-bat': 2,
  'doubt-bat': 1,
  rotation: 1,
  wait: RATE_LIMIT_WAITS.length,
  repeat: 0,
};
const MAX_WAIT = 120_000;
/** Anything shorter is no secret, and could match the mint's own words. */
const SHORTEST_TOKEN = 8;
const MINT_HEADERS = ['Content-Type', 'Clear-auth', 'Blind-auth'];
/** The waits before each repeat of a request that is safe to repeat. */
export const REPEAT_DELAYS = [200, 1000];

export function refusalError({ code, message, ...facts }: Refusal): NutveilError {
  return new NutveilError(code, message, facts);
}

interface Credentials {
  cat?: string;
  bearer?: string;
  bat?: { id: string; header: string };
}

export class MintClient {
  readonly #context: Context;
  readonly #auth: AuthParts;

  constructor(context: Context, auth: AuthParts) {
    this.#context = context;
    this.#auth = auth;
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
        const delay = (request.patient && error.code === 'request-blocked' ? RATE_LIMIT_WAITS : delays)[
          attempt
        ];
        if (delay === undefined) throw error;
        await sleep(delay, this.#context.signal(request.signal));
      }
    }
  }

  async exchange(request: MintRequest): Promise<Answer> {
    const { info, pool } = this.#auth;
    const { url, path } = mintRoute(this.#context.mint, request.path);
    const init = request.init ?? jsonRequest(request.body);
    const method = init.method ?? 'GET';
    const signal = this.#context.signal(request.signal);
    const left = { ...RETRIES, ...(request.movesMoney && { 'doubt-bat': 0 }) };
    const needsNow = async (): Promise<Needs> => {
      if (request.credentials === 'none') return { cat: false, bat: false };
      const needs = await info.needs(method, path);
      return request.credentials === 'no-bat' ? { ...needs, bat: false } : needs;
    };

    for (let refused: Credentials = {}; ; ) {
      const needs = await orAbort(needsNow(), signal);
      const sent = await this.#credentials(needs, refused, signal);
      const reply = await this.#send(url, { ...init, method, signal }, sent, request.timeout);
      if (reply.ok) return { reply };
      const refusal = await this.classify(path, reply, sent);
      const { remedy } = refusal;
      refused = {};

      if (sent.bat && (remedy === 'replace-bat' || remedy === 'doubt-bat')) {
        if (left.rotation > 0 && (await pool.dropRetired(signal, sent.bat.id))) {
          left.rotation--;
          continue;
        }
      }
      if (!remedy || left[remedy]-- <= 0) return { reply, refusal };
      if (remedy === 'wait') {
        const wait = retryAfter(reply) ?? (RATE_LIMIT_WAITS.at(-1 - left.wait) as number);
        if (wait > MAX_WAIT) return { reply, refusal };
        await sleep(wait * between(1, 1.1), signal);
      } else if (remedy === 'reload-info') {
        if (request.credentials === 'none') return { reply, refusal };
        await orAbort(info.reload(), signal);
        // A BAT names nobody, so it may go where the mint asks for one without listing the route.
        if (refusal.code === 'bat-required' && info.current.issuesBats) {
          info.remember(method, path, { ...(await info.needs(method, path)), bat: true });
        }
        if (JSON.stringify(await needsNow()) === JSON.stringify(needs)) return { reply, refusal };
      } else if (remedy === 'renew-cat') {
        if (!sent.cat) return { reply, refusal };
        refused = { cat: sent.cat };
      } else if (remedy === 'renew-bearer' && sent.bearer) {
        refused = { bearer: sent.bearer };
      }
    }
  }

  classify(path: string, reply: Reply, sent: Credentials): Promise<Refusal> {
    // An error is short. Whatever is longer is not one that the table knows.
    let body = textOf(reply).slice(0, 65_536);
    // The core blanks out long words, but a token may be a short one.
    for (const token of [sent.cat, sent.bearer]) {
      if (token && token.length >= SHORTEST_TOKEN) body = body.replaceAll(token, '[…]');
    }
    const exchange = {
      version: this.#auth.info.version,
      path,
      sentBat: sent.bat !== undefined,
      sentBearer: sent.bearer !== undefined,
      status: reply.status,
      body,
    };
    return this.#context.core.call('classify', { exchange });
  }

  // The BAT comes last, so that a login that fails does not waste one.
  async #credentials(needs: Needs, refused: Credentials, signal: AbortSignal): Promise<Credentials> {
    const { session, keyLogin, pool } = this.#auth;
    const credentials: Credentials = {};
    if (needs.cat) credentials.cat = await orAbort(session.token(refused.cat), signal);
    if (needs.bearer)
      credentials.bearer = await orAbort(keyLogin.token(needs.bearer, refused.bearer), signal);
    if (needs.bat) credentials.bat = await pool.take(signal);
    return credentials;
  }

  async #send(
    url: string,
    init: RequestInit,
    sent: Credentials,
    timeout = this.#context.timeout,
  ): Promise<Reply> {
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
      this.#auth.events.emit('request', {
        method: init.method as string,
        url,
        credentials,
        status: reply?.status,
      });
    }
  }
}

function jsonRequest(body: string | undefined): RequestInit {
  return body === undefined ? {} : { method: 'POST', body, headers: { 'Content-Type': 'application/json' } };
}
