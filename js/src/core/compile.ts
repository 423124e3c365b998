import { NutveilError } from '../errors.js';

/** Where core.wasm comes from. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

type Node = { process?: { getBuiltinModule?(name: string): { readFile(url: URL): Promise<BufferSource> } } };

const advice = "Serve 'nutveil/core.wasm' and pass its URL as the wasm option.";

export function loadFailure(cause: string): NutveilError {
  return new NutveilError('core-load-failed', `The core could not be loaded: ${cause}`);
}

export async function compile(
  wasm: WasmSource | Promise<WasmSource> | undefined,
): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === 'undefined') throw loadFailure('WebAssembly is turned off in this browser.');
  let source: WasmSource;
  try {
    // Bundlers look for this very expression, and ship the file that it names.
    source = (await wasm) ?? new URL('./core.wasm', import.meta.url);
    if (typeof source === 'string' || source instanceof URL) source = await read(source);
  } catch {
    throw loadFailure(`core.wasm could not be fetched. ${advice}`);
  }
  if (source instanceof WebAssembly.Module) return source;
  if (source instanceof Response) {
    if (!source.ok) throw loadFailure(`the server answered ${source.status} for core.wasm. ${advice}`);
    if (source.bodyUsed) throw loadFailure('the Response given as wasm has been read already.');
    if (source.headers.get('Content-Type') === 'application/wasm') {
      const streamed = await WebAssembly.compileStreaming(source.clone()).catch(() => undefined);
      if (streamed) return streamed;
    }
    // The slower way takes any MIME type, and shows what is wrong.
    source = await source
      .clone()
      .arrayBuffer()
      .catch(() => Promise.reject(loadFailure('the download of core.wasm broke off. Try again.')));
  }
  return compileBytes(source as BufferSource);
}

function read(location: string | URL): Promise<Response | BufferSource> {
  const files = (globalThis as Node).process?.getBuiltinModule?.('node:fs/promises');
  return files && String(location).startsWith('file:') ? files.readFile(new URL(location)) : fetch(location);
}

async function compileBytes(bytes: BufferSource): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    if (error instanceof TypeError) throw loadFailure('wasm must be a URL, a Response, bytes or a Module.');
    if (WebAssembly.validate(bytes)) {
      throw loadFailure("the page's Content-Security-Policy must allow 'wasm-unsafe-eval' in script-src.");
    }
    const isHtml = new TextDecoder().decode(bytes).trimStart().startsWith('<');
    const found = isHtml ? 'an HTML page, as servers do for a missing file' : 'a cut-off or foreign file';
    throw loadFailure(`the URL of core.wasm gave ${found}. ${advice}`);
  }
}
