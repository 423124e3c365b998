// One connection to a relay (NIP-01, NIP-42). The client of nostr-tools reports a silent relay as an
// empty one, which would let a backup erase a list, and it bounds nothing.
import type { Filter } from 'nostr-tools/filter';
import { type Event, finalizeEvent, validateEvent } from 'nostr-tools/pure';
import { type ErrorCode, ignore, NutveilError, named } from '../errors.js';
import { abortError, throwIfAborted, unixNow } from '../timing.js';

const MAX_MESSAGE = 256 * 1024;
const MAX_UNREAD = 128 * MAX_MESSAGE;
const MAX_MESSAGES = 50_000;
const CLIENT_AUTH = 22242;

export interface Dialling {
  Socket: typeof WebSocket;
  /** Signs in with it, if the relay asks. */
  key: Uint8Array;
  signal: AbortSignal;
  /** Milliseconds that the relay has for each answer. */
  patience?: number;
  /** Hears of a message that was too long to read. */
  onSkipped?: (error: NutveilError) => void;
}

type Message = unknown[];
/** The event is well formed, but its id, its signature and its match with the filter are unchecked. */
type Take = (event: Event) => unknown;

/** Connects, runs `work`, which does one thing at a time, and hangs up. */
export async function withRelay<T>(url: string, dialling: Dialling, work: (relay: Relay) => Promise<T>) {
  throwIfAborted(dialling.signal);
  const relay = new Relay(url, dialling);
  try {
    await relay.opened();
    return await work(relay);
  } finally {
    relay.close();
  }
}

function parse(text: string): Message {
  try {
    const message: unknown = JSON.parse(text);
    return Array.isArray(message) ? message : [];
  } catch {
    return [];
  }
}

export class Relay {
  readonly url: string;
  readonly #dialling: Dialling;
  readonly #socket: WebSocket;
  readonly #subscriptions = new Map<unknown, Take>();
  readonly #unread: string[] = [];
  #unreadLength = 0;
  #received = 0;
  #asked = 0;
  #challenge: string | undefined;
  #answered: string | undefined;
  #ended: NutveilError | undefined;
  #wake = () => {};
  readonly #abort = () => this.#end(abortError(this.#dialling.signal));

  constructor(url: string, dialling: Dialling) {
    this.url = url;
    this.#dialling = dialling;
    const lost = () => this.#end(this.error('network-error', 'cannot be reached'));
    try {
      this.#socket = new dialling.Socket(url);
    } catch {
      throw this.error('network-error', 'cannot be reached from here');
    }
    this.#socket.onopen = () => this.#wake();
    this.#socket.onmessage = ({ data }) => this.#arrive(data);
    this.#socket.onerror = lost;
    this.#socket.onclose = lost;
    dialling.signal.addEventListener('abort', this.#abort);
  }

  error(code: ErrorCode, problem: string, detail?: string): NutveilError {
    return new NutveilError(code, `The relay ${this.url} ${problem}.`, { detail });
  }

  async opened(): Promise<void> {
    await this.#answer(
      () => false,
      () => this.#socket.readyState === 1,
    );
  }

  /** Resolves once the relay says that it has the event. */
  async publish(event: Event): Promise<void> {
    await this.#signedIn(() => this.#offer('EVENT', event));
  }

  /** Hands over the stored events that match. With `live`, later ones follow during any other call. */
  async query(filter: Filter, take: Take, live = false): Promise<void> {
    const ask = async () => {
      const id = `${++this.#asked}`;
      this.#subscriptions.set(id, take);
      this.#send('REQ', id, filter);
      const [type, , reason] = await this.#answer(
        ([type, about]) => about === id && (type === 'EOSE' || type === 'CLOSED'),
      );
      if (type === 'CLOSED' || !live) this.#subscriptions.delete(id);
      if (type === 'CLOSED') throw this.#refusal(reason);
      if (!live) this.#send('CLOSE', id);
    };
    await this.#signedIn(ask);
    if (this.#challenge === this.#answered) return;
    // Some relays only challenge, and then leave private events out without a word.
    await this.#signIn().catch(ignore);
    await ask();
  }

  /** Takes live events for a while. */
  async listen(ms: number): Promise<void> {
    await this.#within(ms, () => false);
  }

  close(): void {
    this.#end(this.error('closed', 'was hung up on'));
  }

  async #offer(verb: 'EVENT' | 'AUTH', event: Event): Promise<void> {
    this.#send(verb, event);
    const [, , isAccepted, reason] = await this.#answer(([type, id]) => type === 'OK' && id === event.id);
    if (isAccepted !== true) throw this.#refusal(reason);
  }

  async #signedIn(ask: () => Promise<void>): Promise<void> {
    try {
      await ask();
    } catch (error) {
      if (!(error instanceof NutveilError && error.detail?.startsWith('auth-required'))) throw error;
      // The challenge may come just after the refusal.
      await this.#answer(
        () => false,
        () => this.#challenge !== undefined,
      );
      await this.#signIn();
      await ask();
    }
  }

  #signIn(): Promise<void> {
    this.#answered = this.#challenge;
    const tags = [
      ['relay', this.url],
      ['challenge', this.#challenge as string],
    ];
    const template = { kind: CLIENT_AUTH, created_at: unixNow(), tags, content: '' };
    return this.#offer('AUTH', finalizeEvent(template, this.#dialling.key));
  }

  #refusal(reason: unknown): NutveilError {
    const detail = typeof reason === 'string' ? reason.slice(0, 200) : '';
    return this.error('relay-refused', `refused: ${JSON.stringify(detail)}`, detail);
  }

  async #answer(isAnswer: (message: Message) => boolean, isDone?: () => boolean) {
    const answer = await this.#within(this.#dialling.patience ?? 10_000, isAnswer, isDone);
    if (!answer) throw this.error('timeout', 'did not answer in time');
    return answer;
  }

  /** Handles messages in order until the answer, or gives nothing once the time is up. */
  async #within(ms: number, isAnswer: (message: Message) => boolean, isDone?: () => boolean) {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.#wake();
    }, ms);
    try {
      while (!isDone?.()) {
        throwIfAborted(this.#dialling.signal);
        // What came before the connection ended still counts.
        const text = this.#unread.shift();
        if (text !== undefined) {
          this.#unreadLength -= text.length;
          const message = parse(text);
          if (isAnswer(message)) return message;
          await this.#handle(message);
        } else if (this.#ended) throw this.#ended;
        else if (isLate) return undefined;
        else
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
      }
      return [];
    } finally {
      clearTimeout(timer);
    }
  }

  async #handle([type, about, body]: Message): Promise<void> {
    const take = this.#subscriptions.get(about);
    if (type === 'AUTH' && typeof about === 'string') this.#challenge = about;
    else if (take && type === 'CLOSED') throw this.#refusal(body);
    else if (take && type === 'EVENT' && validateEvent(body) && Number.isSafeInteger(body.created_at))
      await take(body as Event);
  }

  #arrive(data: unknown): void {
    if (this.#ended) return;
    if (++this.#received > MAX_MESSAGES || this.#unreadLength > MAX_UNREAD) {
      this.#end(this.error('limit-exceeded', 'sent more than is read on one connection'));
    } else if (typeof data === 'string' && data.length <= MAX_MESSAGE) {
      this.#unread.push(data);
      this.#unreadLength += data.length;
      this.#wake();
    } else {
      this.#dialling.onSkipped?.(
        this.error('limit-exceeded', 'sent a message that is not text of at most 256 KiB'),
      );
    }
  }

  #send(...message: Message): void {
    if (!this.#ended) this.#socket.send(JSON.stringify(message));
  }

  #end(reason: NutveilError): void {
    if (this.#ended) return;
    this.#ended = reason;
    this.#dialling.signal.removeEventListener('abort', this.#abort);
    this.#socket.close();
    this.#wake();
  }
}

export interface Attempt<T> {
  done: T[];
  failed: { relay: string; error: NutveilError }[];
}

/** Runs `work` for all relays at once, and fails only if it does for each. */
export async function atEach<T>(relays: string[], work: (url: string) => Promise<T>): Promise<Attempt<T>> {
  const attempt: Attempt<T> = { done: [], failed: [] };
  for (const [i, outcome] of (await Promise.allSettled(relays.map(work))).entries()) {
    if (outcome.status === 'fulfilled') attempt.done.push(outcome.value);
    else attempt.failed.push({ relay: relays[i] as string, error: named(outcome.reason) });
  }
  const [first] = attempt.failed;
  if (!first || attempt.done.length > 0) return attempt;
  const messages = new Set(attempt.failed.map(({ error }) => error.message));
  throw new NutveilError(first.error.code, [...messages].join(' '), { detail: first.error.detail });
}
