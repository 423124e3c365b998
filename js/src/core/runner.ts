// Starts the core in a worker or in this thread, behind one interface.
import { ignore } from '../errors.js';
import { loadFailure } from './compile.js';
import { instantiate } from './instance.js';

/** The worker's script as text. The build fills it in. */
declare const WORKER_SOURCE: string;

/** A running core. Once a call has been rejected, the runner is dead. */
export interface Runner {
  call(request: string, timeout: number): Promise<string>;
  stop(): void;
}

const START_TIMEOUT = 30_000;
const wrongBinary = () => loadFailure('the file is not the core.wasm of this version of Nutveil.');

export async function runInThread(module: Promise<WebAssembly.Module>): Promise<Runner> {
  const call = await instantiate(await module).catch(() => Promise.reject(wrongBinary()));
  let dead = false;
  return {
    async call(request) {
      if (dead) throw new Error('stopped');
      dead = true;
      const reply = call(request);
      dead = false;
      return reply;
    },
    stop: ignore,
  };
}

// Bundlers look for this very expression. A strict Content-Security-Policy allows only this way.
const fromFile = () => new Worker(new URL('./nutveil-worker.js', import.meta.url), { type: 'module' });

// For bundlers that ship no assets, and for a module that comes from another origin.
let blobUrl: string | undefined;
const fromBlob = () => {
  blobUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  return new Worker(blobUrl);
};

/** Returns nothing if the page cannot start a worker. `hasAssets`: the package's files are likely served. */
export async function runInWorker(
  module: Promise<WebAssembly.Module>,
  hasAssets: boolean,
): Promise<Runner | undefined> {
  for (const create of hasAssets ? [fromFile, fromBlob] : [fromBlob, fromFile]) {
    let line: WorkerLine;
    try {
      line = new WorkerLine(create());
      await line.next(START_TIMEOUT);
    } catch {
      continue;
    }
    try {
      await line.call(await module, START_TIMEOUT).catch(() => Promise.reject(wrongBinary()));
      return line;
    } catch (error) {
      line.stop();
      throw error;
    }
  }
  return undefined;
}

/** Pairs a worker's messages with those who wait for them, in order. */
class WorkerLine implements Runner {
  readonly #worker: Worker;
  readonly #waiting: { resolve(reply: string): void; reject(): void; timeout: number }[] = [];
  #watchdog: ReturnType<typeof setTimeout> | undefined;
  #stopped = false;

  constructor(worker: Worker) {
    this.#worker = worker;
    worker.onerror = (event) => {
      event.preventDefault();
      this.stop();
    };
    worker.onmessage = ({ data }: MessageEvent<string | null>) => {
      if (data === null) return this.stop();
      this.#waiting.shift()?.resolve(data);
      this.#watch();
    };
  }

  next(timeout: number): Promise<string> {
    return new Promise((resolve, reject) => {
      if (this.#stopped) reject();
      else if (this.#waiting.push({ resolve, reject, timeout }) === 1) this.#watch();
    });
  }

  async call(request: string | WebAssembly.Module, timeout: number): Promise<string> {
    this.#worker.postMessage(request);
    return this.next(timeout);
  }

  stop(): void {
    this.#stopped = true;
    this.#worker.terminate();
    for (const waiter of this.#waiting.splice(0)) waiter.reject();
    this.#watch();
  }

  // A worker that the browser kills sends no event, so only its silence tells.
  #watch(): void {
    clearTimeout(this.#watchdog);
    const [first] = this.#waiting;
    if (first) this.#watchdog = setTimeout(() => this.stop(), first.timeout);
  }
}
