/**
 * Runs `start` for the first holder, and aborts its signal after the last has left. StrictMode leaves and
 * comes back within one task, and so does a component that replaces another. Neither starts it anew.
 */
export function createLease(start: (signal: AbortSignal) => void): () => () => void {
  let holders = 0;
  let running: AbortController | undefined;
  return () => {
    holders++;
    if (!running) {
      running = new AbortController();
      start(running.signal);
    }
    return () => {
      holders--;
      queueMicrotask(() => {
        if (holders > 0) return;
        running?.abort();
        running = undefined;
      });
    };
  };
}
