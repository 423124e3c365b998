import { bases } from '../base.js';
import type { NutveilError } from '../errors.js';

/** Tells why a wallet has stopped working, whoever closed it. It listens until `signal` aborts. */
export function onEnd(wallet: object, signal: AbortSignal, listener: (reason: NutveilError) => void): void {
  const lifetime = bases.get(wallet)?.lifetime;
  // Later, since the abort comes from the middle of `close`.
  const tell = () => queueMicrotask(() => signal.aborted || listener(lifetime?.reason));
  if (lifetime?.aborted) tell();
  else lifetime?.addEventListener('abort', tell, { signal });
}
