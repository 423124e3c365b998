// Runs core.wasm, in a worker or in the page. wasm/main.go is the other side.
//
// The binary targets WASI, of which Go needs only a clock and random bytes. So there is no glue to
// match to a Go version, and nothing is put on the global object.

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  reserve(size: number): number;
  call(): number;
}

const OK = 0;
const BAD_FILE = 8;

export async function instantiate(module: WebAssembly.Module): Promise<(request: string) => string> {
  let core: Exports;
  // Views are made anew each time, since growing the memory detaches them.
  const view = () => new DataView(core.memory.buffer);
  const bytes = (at: number, size: number) => new Uint8Array(core.memory.buffer, at >>> 0, size);
  const none = (countAt: number, sizeAt: number) => {
    view().setUint32(countAt, 0);
    view().setUint32(sizeAt, 0);
    return OK;
  };
  const provided: Record<string, (...parameters: never[]) => number> = {
    args_sizes_get: none,
    environ_sizes_get: none,
    sched_yield: () => OK,
    clock_time_get(clock: number, _precision: bigint, at: number) {
      // Go takes a monotonic time of 0 for a missing clock.
      const ms = clock === 0 ? Date.now() : performance.now() + 1;
      view().setBigUint64(at, BigInt(Math.round(ms * 1e6)), true);
      return OK;
    },
    random_get(at: number, size: number) {
      for (let done = 0; done < size; done += 65536) {
        crypto.getRandomValues(bytes(at + done, Math.min(size - done, 65536)));
      }
      return OK;
    },
    poll_oneoff(_subscriptions: number, _events: number, _count: number, readyAt: number) {
      view().setUint32(readyAt, 0);
      return OK;
    },
    proc_exit() {
      throw new WebAssembly.RuntimeError('The core exited.');
    },
  };
  // There are no files, so a crash report, which could hold secrets, is written nowhere.
  const wasi = new Proxy(provided, { get: (known, name: string) => known[name] ?? (() => BAD_FILE) });
  const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi });
  core = instance.exports as unknown as Exports;
  core._initialize();

  const encoder = new TextEncoder();
  const decoder = new TextDecoder();
  return (request) => {
    const encoded = encoder.encode(request);
    bytes(core.reserve(encoded.length), encoded.length).set(encoded);
    const at = core.call() >>> 0;
    return decoder.decode(bytes(at + 4, view().getUint32(at, true)));
  };
}
