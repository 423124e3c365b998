import { invalidArgument } from '../arguments.js';
import { type ErrorCode, ignore, NutveilError } from '../errors.js';
import type { Calls } from './calls.js';
import { compile, loadFailure, type WasmSource } from './compile.js';
import { type Runner, runInThread, runInWorker } from './runner.js';

export interface CoreOptions {
  /** By default, the core.wasm beside the package's JavaScript. */
  wasm?: WasmSource | Promise<WasmSource> | undefined;
  /** `false` runs in this thread; `true` insists on a Web Worker. By default a worker is used if one can start. */
  worker?: boolean | undefined;
}

const MAX_REQUEST_LENGTH = 2 ** 24;
const closed = () => new NutveilError('closed', 'The core is closed. Load it again.');

/** Calls into Go. It starts on first use, and again after a failed start or a crash. */
export class Bridge {
  readonly #options: CoreOptions;
  #module: Promise<WebAssembly.Module> | undefined;
  #runner: Promise<Runner> | undefined;
  #closed = false;

  constructor(options: CoreOptions) {
    this.#options = options;
  }

  start(): Promise<Runner> {
    if (this.#closed) return Promise.reject(closed());
    this.#runner ??= this.#launch().catch((error) => {
      this.#module = this.#runner = undefined;
      throw error;
    });
    return this.#runner;
  }

  async #launch(): Promise<Runner> {
    const { wasm, worker } = this.#options;
    this.#module ??= compile(wasm);
    const module = this.#module;
    // Its failure is reported below, by whatever runs it.
    module.catch(ignore);
    const wanted = worker !== false && typeof Worker !== 'undefined';
    const runner = wanted ? await runInWorker(module, wasm === undefined) : undefined;
    if (!runner && worker) {
      await module;
      throw loadFailure(
        "no Web Worker could start. Allow worker-src 'self', or leave out the worker option.",
      );
    }
    return runner ?? runInThread(module);
  }

  async call<Name extends keyof Calls>(name: Name, args: Calls[Name][0]): Promise<Calls[Name][1]> {
    const request = `${name}\n${serialize(args)}`;
    // Calls keep no state in Go, so one that meets a dead core is repeated on a new one, with more patience.
    for (const timeout of [5000 + request.length / 500, 120_000]) {
      const starting = this.start();
      const runner = await starting;
      const reply = await runner.call(request, timeout).catch(ignore);
      if (reply !== undefined) return unwrap(reply);
      if (this.#closed) throw closed();
      if (this.#runner === starting) this.#runner = undefined;
    }
    throw new NutveilError('core-crashed', 'The core stopped twice, perhaps for lack of memory. Try again.');
  }

  close(): void {
    this.#closed = true;
    this.#runner?.then((runner) => runner.stop(), ignore);
    this.#module = this.#runner = undefined;
  }
}

function serialize(args: object): string {
  let json: string;
  try {
    json = JSON.stringify(args);
  } catch {
    throw invalidArgument('An argument holds a cycle, or a bigint where none belongs.');
  }
  if (json.length > MAX_REQUEST_LENGTH) {
    throw new NutveilError('limit-exceeded', 'The input is larger than 16 MiB. Split it.');
  }
  return json;
}

function unwrap<T>(reply: string): T {
  const { value, error } = JSON.parse(reply) as { value: T; error?: { code: ErrorCode; message: string } };
  if (error) throw new NutveilError(error.code, error.message);
  return value;
}
