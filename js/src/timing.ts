import { NutveilError } from './errors.js';

/** The error for an aborted signal: the reason that Nutveil gave it, or else 'aborted'. */
export function abortError(signal: AbortSignal): NutveilError {
  if (signal.reason instanceof NutveilError) return signal.reason;
  return new NutveilError('aborted', 'The call was stopped by its signal.');
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** For a signal with a listener for each mint or waiting call. Node would warn of a leak at the eleventh. */
export function crowdedController(): AbortController {
  const controller = new AbortController();
  globalThis.process?.getBuiltinModule?.('node:events').setMaxListeners(0, controller.signal);
  return controller;
}

/** Stops waiting for `work` when the signal aborts. The work itself goes on. */
export function orAbort<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = () => reject(abortError(signal));
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop));
  });
}

export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    const elapsed = new Promise((resolve) => {
      timer = setTimeout(resolve, ms);
    });
    await orAbort(elapsed, signal);
  } finally {
    clearTimeout(timer);
  }
}

/** A timer that does not keep Node running. Returns a function that cancels it. */
export function later(ms: number, work: () => void): () => void {
  const timer = setTimeout(work, ms);
  (timer as { unref?: () => void }).unref?.();
  return () => clearTimeout(timer);
}

/** A longer timer would overflow and go off at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** One timer that is set to a time, can be moved, and ends with a signal. It may ring early for a time weeks away. */
export class Alarm {
  readonly #lifetime: AbortSignal;
  readonly #ring: () => void;
  #cancel: (() => void) | undefined;

  constructor(lifetime: AbortSignal, ring: () => void) {
    this.#lifetime = lifetime;
    this.#ring = ring;
    lifetime.addEventListener('abort', () => this.#cancel?.());
  }

  /** Infinity turns it off. */
  set(time: number): void {
    this.#cancel?.();
    if (time === Infinity || this.#lifetime.aborted) return;
    this.#cancel = later(clamp(time - Date.now(), 0, LONGEST_TIMER), this.#ring);
  }
}

/** Uniform between the bounds. The mint must not be able to predict it, which rules out Math.random. */
export function between(least: number, most: number): number {
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return least + ((most - least) * random) / 2 ** 32;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

export function unixNow(): number {
  return Math.floor(Date.now() / 1000);
}

/** Runs `work` one at a time, and lets all the calls made during a run share the next one. */
export function coalesce<T>(work: () => Promise<T>): () => Promise<T> {
  let running: Promise<unknown> = Promise.resolve();
  let queued: Promise<T> | undefined;
  return () => {
    if (!queued) {
      queued = running.then(() => {
        queued = undefined;
        return work();
      });
      running = queued.catch(() => {});
    }
    return queued;
  };
}
