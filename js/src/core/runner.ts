// Starts the core in a worker or in this thread, behind one interface.
import { ignore, NutveilError } from '../errors.js';
import { defaultUrl, startFailure } from './compile.js';
import { instantiate } from './instance.js';

/** The worker's script as text. The build fills it in. */
declare const WORKER_SOURCE: string;

/** A running core. Once a call has been rejected, the runner is dead. */
export interface Runner {
  call(request: string, timeout: number): Promise<string>;
  stop(): void;
}

const START_TIMEOUT = 30_000;

export async function runInThread(module: Promise<WebAssembly.Module>): Promise<Runner> {
  const call = await instantiate(await module).catch((error) => Promise.reject(startFailure(error)));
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

/**
 * Whether a bundler has renamed core.wasm, or the package is served from its own folder. A wrong guess
 * costs only a failed request or a Content-Security-Policy report.
 */
function assetsAreServed(): boolean {
  try {
    const { pathname } = defaultUrl();
    return !pathname.endsWith('/core.wasm') || /\/nutveil[@/]/.test(pathname);
  } catch {
    return false;
  }
}

/** Returns nothing if no worker can run the core. `isDefault`: the module is the package's own file. */
export async function runInWorker(
  module: Promise<WebAssembly.Module>,
  isDefault: boolean,
): Promise<Runner | undefined> {
  for (const create of isDefault || assetsAreServed() ? [fromFile, fromBlob] : [fromBlob, fromFile]) {
    let line: WorkerLine | undefined;
    try {
      line = new WorkerLine(create());
      const [, compiled] = await Promise.all([line.next(START_TIMEOUT), module]);
      await line.call(compiled, START_TIMEOUT);
      return line;
    } catch (error) {
      line?.stop();
      // The module has failed, and no other worker would help.
      if (error instanceof NutveilError) throw error;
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
