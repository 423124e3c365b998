import { ignore, NutveilError } from '../errors.js';

/** The name of a custom section that only this build's core.wasm has. The build fills it in. */
declare const CORE_ID: string;

/** Where core.wasm comes from. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

type Node = { process?: { getBuiltinModule?(name: string): { readFile(url: URL): Promise<BufferSource> } } };

const STALL_TIMEOUT = 60_000;
const advice = "Serve 'nutveil/core.wasm' and pass its URL as the wasm option.";

export function loadFailure(cause: string): NutveilError {
  return new NutveilError('core-load-failed', `The core could not be loaded: ${cause}`);
}

/** Names the cause of an error from compiling or instantiating a sound binary. */
export function startFailure(error: unknown): NutveilError {
  return loadFailure(
    error instanceof WebAssembly.CompileError || error instanceof EvalError
      ? "the page's Content-Security-Policy must allow 'wasm-unsafe-eval' in script-src."
      : 'it could not start, perhaps for lack of memory. Try again.',
  );
}

// Bundlers look for this very expression, and ship the file that it names.
export const defaultUrl = () => new URL('./core.wasm', import.meta.url);

/** After a failure the HTTP cache may hold the bad reply, so the next download goes past it. */
let cache: RequestCache = 'default';

export async function compile(
  wasm: WasmSource | Promise<WasmSource> | undefined,
): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === 'undefined') throw loadFailure('WebAssembly is turned off in this browser.');
  try {
    const module = await toModule(await obtain(wasm));
    if (WebAssembly.Module.customSections(module, CORE_ID).length === 0) {
      throw loadFailure(`the file is not the core.wasm of this version of Nutveil. ${advice}`);
    }
    cache = 'default';
    return module;
  } catch (error) {
    cache = 'reload';
    throw error;
  }
}

async function obtain(wasm: WasmSource | Promise<WasmSource> | undefined) {
  try {
    const source = (await wasm) ?? defaultUrl();
    if (typeof source !== 'string' && !(source instanceof URL)) return source;
    const files = (globalThis as Node).process?.getBuiltinModule?.('node:fs/promises');
    const isFile = files && String(source).startsWith('file:');
    return await (isFile ? files.readFile(new URL(source)) : download(source));
  } catch {
    throw loadFailure(`core.wasm could not be fetched. ${advice}`);
  }
}

/** A slow download may take as long as it needs. A silent one is ended, or nothing could try again. */
async function download(url: string | URL): Promise<Response> {
  const stalled = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const rewind = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stalled.abort(), STALL_TIMEOUT);
  };
  rewind();
  const response = fetch(url, { cache, signal: stalled.signal });
  response
    .then((reply) => reply.clone().body?.pipeTo(new WritableStream({ write: rewind })))
    .catch(ignore)
    .finally(() => clearTimeout(timer));
  return response;
}

async function toModule(source: Response | BufferSource | WebAssembly.Module): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  if (!(source instanceof Response)) return compileBytes(source as BufferSource);
  if (!source.ok) throw loadFailure(`the server answered ${source.status} for core.wasm. ${advice}`);
  if (source.bodyUsed || source.body?.locked) {
    throw loadFailure('the Response given as wasm has been read already.');
  }
  if (source.headers.get('Content-Type') === 'application/wasm') {
    try {
      return await WebAssembly.compileStreaming(source.clone());
    } catch {
      // The slower way below takes any MIME type, and shows what is wrong.
    }
  }
  const brokeOff = () => Promise.reject(loadFailure('the download of core.wasm broke off. Try again.'));
  return compileBytes(await source.clone().arrayBuffer().catch(brokeOff));
}

async function compileBytes(bytes: BufferSource): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    if (error instanceof TypeError) throw loadFailure('wasm must be a URL, a Response, bytes or a Module.');
    if (WebAssembly.validate(bytes)) throw startFailure(error);
    const isHtml = new TextDecoder().decode(bytes).trimStart().startsWith('<');
    const found = isHtml ? 'an HTML page, as servers do for a missing file' : 'a cut-off or foreign file';
    throw loadFailure(`the URL of core.wasm gave ${found}. ${advice}`);
  }
}
