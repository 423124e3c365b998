// Takes a step's request to the mint, to another server or to one of the app's transports.
import type { Access } from '../auth/access.js';
import type { Base } from '../base.js';
import type * as Go from '../core/calls.js';
import { NutveilError, named } from '../errors.js';
import { send, textOf } from '../http.js';
import { orAbort } from '../timing.js';
import type { Transport } from './types.js';

export type Clients = Pick<Access, 'client' | 'plain'>;

export function failureOf(error: unknown): Go.StoredFailure {
  const { code, message, status, mintCode, detail } = named(error);
  return { code, message, status, mintCode, detail } as Go.StoredFailure;
}

export class Courier {
  readonly #timeout: number;
  readonly #clients: Clients | undefined;
  readonly #transports: readonly Transport[];

  constructor({ timeout }: Base, clients: Clients | undefined, transports: readonly Transport[]) {
    this.#timeout = timeout;
    this.#clients = clients;
    this.#transports = transports;
  }

  /** Whatever goes wrong is an event, so that the machine learns whether the request has left. */
  async carry(call: Go.StepCall, getReady: () => Promise<void>, signal: AbortSignal): Promise<Go.StepEvent> {
    const { anonymous, patience = 1, path, via, ...request } = call;
    let hasLeft = false;
    try {
      await getReady();
      if (path === undefined) {
        hasLeft = true;
        return await (via ? this.#deliver(via, call.body as string, signal) : this.#fetch(call, signal));
      }
      const { client, plain } = this.#clients as Clients;
      const { reply, refusal } = await (anonymous ? plain : client).exchange({
        ...request,
        path,
        signal,
        timeout: this.#timeout * patience,
        onSend() {
          hasLeft = true;
        },
      });
      return refusal ? { kind: 'rejected', refusal } : { kind: 'replied', reply: textOf(reply) };
    } catch (error) {
      return { kind: hasLeft ? 'lost' : 'withheld', failure: failureOf(error) };
    }
  }

  async #fetch({ url = '', body, mayRedirect }: Go.StepCall, signal: AbortSignal): Promise<Go.StepEvent> {
    const post = body && { method: 'POST', body, headers: { 'Content-Type': 'application/json' } };
    const sending = {
      timeout: this.#timeout,
      probe: new URL(url).origin,
      allow: body ? ['Content-Type'] : [],
      mayRedirect,
    };
    const reply = await send(url, { ...post, signal }, sending);
    return { kind: 'replied', status: reply.status, reply: textOf(reply) };
  }

  async #deliver(
    { type, target, tags = [] }: Go.CreqTransport,
    payload: string,
    given: AbortSignal,
  ): Promise<Go.StepEvent> {
    const clock = new AbortController();
    const timer = setTimeout(
      () => clock.abort(new NutveilError('timeout', `The transport ${type} took too long.`)),
      this.#timeout,
    );
    const signal = AbortSignal.any([given, clock.signal]);
    const deliver = async () => {
      const transport = this.#transports.find((candidate) => candidate.type === type);
      if (!transport)
        throw new NutveilError('unsupported', `This wallet was opened without the transport ${type}.`);
      await transport.deliver({ target, tags, payload, signal });
    };
    try {
      await orAbort(deliver(), signal);
      return { kind: 'replied' };
    } catch (error) {
      // Its own message may quote the token.
      throw error instanceof NutveilError
        ? error
        : new NutveilError('network-error', `The transport ${type} failed.`);
    } finally {
      clearTimeout(timer);
    }
  }
}
