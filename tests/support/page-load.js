// One load of a page, played in Node: its own timers, requests and handle on the store, all of which
// end with it. The SDK uses the globals, so these look up which load the running code belongs to.
import { AsyncLocalStorage } from 'node:async_hooks';
import { clock } from './clock.js';

const running = new AsyncLocalStorage();
const never = () => new Promise(() => {});

class Timer {
  constructor(cancel) {
    this.cancel = cancel;
  }
}

/** Node's own `fetch` sets timers through the global too, and those must stay real. */
const isCalledByNode = () => new Error().stack.split('\n')[3].includes('node:internal');

export function routeGlobalsToPageLoads() {
  const { setTimeout, clearTimeout, fetch } = globalThis;
  const { now } = Date;
  const { timeout } = AbortSignal;
  globalThis.setTimeout = (work, ms, ...args) => {
    const load = running.getStore();
    return load && !isCalledByNode()
      ? load.setTimeout(() => work(...args), ms)
      : setTimeout(work, ms, ...args);
  };
  globalThis.clearTimeout = (timer) => (timer instanceof Timer ? timer.cancel() : clearTimeout(timer));
  globalThis.fetch = (url, init) => (running.getStore()?.fetch ?? fetch)(url, init);
  Date.now = () => now() + (running.getStore()?.device.clockError ?? 0);
  AbortSignal.timeout = (ms) => {
    const load = running.getStore();
    if (!load) return timeout(ms);
    const controller = new AbortController();
    load.setTimeout(() => controller.abort(new DOMException('Timed out', 'TimeoutError')), ms);
    return controller.signal;
  };
}

export class PageLoad {
  /** The length of every timer that ran out, in order. */
  waits = [];
  #hasEnded = false;
  #atEnd = new Set();

  /** `device` has `clockError` and `isOffline`. `database` is the store that the tabs share. */
  constructor(device, database) {
    this.device = device;
    this.store = this.#handleOn(database);
  }

  /** Runs `work` as this page's code. */
  run(work) {
    return running.run(this, work);
  }

  /** Like `run`. If it gives a promise, time passes until that settles or the page ends. */
  call(work) {
    const result = this.#hasEnded ? never() : this.run(work);
    return result instanceof Promise ? clock.runDuring(this.#untilEnd(result)) : result;
  }

  /** Like a killed renderer: no code of the page learns of it, or can act afterwards. */
  end() {
    this.#hasEnded = true;
    for (const undo of this.#atEnd) undo();
  }

  setTimeout(work, ms) {
    const cancel = clock.setTimer(() => {
      this.#atEnd.delete(cancel);
      this.waits.push(ms);
      this.run(work);
    }, ms);
    this.onEnd(cancel);
    return new Timer(() => this.#atEnd.delete(cancel) && cancel());
  }

  fetch = async (url, init = {}) => {
    if (this.#hasEnded) return never();
    if (this.device.isOffline) throw new TypeError('fetch failed');
    const connection = new AbortController();
    const { signal } = init;
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => connection.abort(signal.reason));
    this.onEnd(() => connection.abort());
    return running.run(undefined, () => fetch(url, { ...init, signal: connection.signal }));
  };

  /** Calls `undo` when the page is killed. */
  onEnd(undo) {
    if (this.#hasEnded) undo();
    else this.#atEnd.add(undo);
  }

  #untilEnd(work) {
    return new Promise((resolve, reject) => {
      const cut = () => reject(new Error('The page was closed or reloaded.'));
      this.onEnd(cut);
      work.then(resolve, reject).finally(() => this.#atEnd.delete(cut));
    });
  }

  #handleOn(database) {
    const whileAlive =
      (use) =>
      async (...args) => {
        if (this.#hasEnded) return never();
        const outcome = use(...args);
        await Promise.allSettled([outcome]);
        return this.#hasEnded ? never() : outcome;
      };
    return {
      read: whileAlive((keys) => database.read(keys)),
      keys: whileAlive((prefix) => database.keys(prefix)),
      commit: whileAlive((changes, expected) => database.commit(changes, expected)),
      lock: whileAlive((name, work) => database.lock(name, () => this.#untilEnd(whileAlive(work)()))),
      publish: (message) => this.#hasEnded || database.publish(message),
      subscribe: (listener) => {
        const leave = database.subscribe((message) => this.run(() => listener(message)));
        this.onEnd(leave);
        return leave;
      },
      close: async () => {},
    };
  }
}
