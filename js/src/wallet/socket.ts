// One task's subscription at the mint (NUT-17). A notice is only a reason to look sooner.
import type { StepListening } from '../core/calls.js';
import { ignore } from '../errors.js';
import { orAbort, sleep } from '../timing.js';

/** Each look may cost a BAT, so a mint that keeps sending notices is polled like any other. */
const MAX_NOTICES = 50;
const MAX_NOTICE_LENGTH = 20_000;
/** Nutshell tells of a change before it has stored it, so this many waits after one are not stretched. */
const SHORT_WAITS = 3;

export class Subscription {
  #socket: WebSocket | undefined;
  #isUp = false;
  #hasNews = false;
  #shortWaits = 0;
  #wake: () => void = ignore;
  readonly #seen = new Set<string>();

  /** Waits `ms`; or while the socket is up, until a notice or the end of its patience. */
  async wait(ms: number, mint: string, listening: StepListening, signal: AbortSignal): Promise<void> {
    if (!this.#socket && typeof WebSocket === 'function') this.#open(mint, listening);
    const over = new AbortController();
    const woken = new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    try {
      const isCalm = this.#shortWaits-- <= 0 && this.#isUp;
      const elapsed = sleep(isCalm ? Math.max(ms, listening.patience) : ms, over.signal).catch(ignore);
      if (!this.#hasNews) await orAbort(Promise.race([woken, elapsed]), signal);
    } finally {
      this.#hasNews = false;
      over.abort();
    }
  }

  close(): void {
    this.#isUp = false;
    this.#socket?.close();
  }

  #open(mint: string, { path, message }: StepListening): void {
    try {
      this.#socket = new WebSocket(mint.replace(/^http/, 'ws') + path);
    } catch {
      // The page's policy forbids it, which leaves polling.
      return;
    }
    const socket = this.#socket;
    const filters: number = JSON.parse(message).params.filters.length;
    socket.onopen = () => socket.send(message);
    socket.onmessage = ({ data }) => {
      const notice = typeof data === 'string' ? data.slice(0, MAX_NOTICE_LENGTH) : '';
      // cdk has no first notice for a proof that it has never seen, so its consent must do.
      if (/"status"\s*:\s*"OK"/.test(notice) && this.#seen.size === 0) this.#isUp = true;
      if (!notice.includes('"payload"') || this.#seen.has(notice)) return;
      this.#isUp = this.#seen.add(notice).size < MAX_NOTICES;
      if (!this.#isUp) socket.close();
      // The first notice for each filter is only the present state.
      if (this.#seen.size > filters) this.#shortWaits = SHORT_WAITS;
      this.#tell();
    };
    socket.onclose = () => {
      if (this.#isUp) this.#tell();
      this.#isUp = false;
    };
  }

  #tell(): void {
    this.#hasNews = true;
    this.#wake();
  }
}
