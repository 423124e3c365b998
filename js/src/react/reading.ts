// Turns an async read and its events into a snapshot, which all components that ask the same share.
import { useMemo, useSyncExternalStore } from 'react';
import { invalidArgument } from '../arguments.js';
import { type NutveilError, named } from '../errors.js';
import { coalesce } from '../timing.js';
import { onEnd } from './ending.js';
import { createLease } from './lease.js';
import { same } from './same.js';
import type { Reading } from './types.js';

export interface Source<T> {
  /** A wallet or a MintAuth. */
  owner: object;
  /** The same for all of an owner's sources that read the same. */
  key: string;
  read(signal: AbortSignal): Promise<T>;
  /** Returns the functions that remove the listener. */
  listen(changed: () => void): (() => void)[];
}

interface Shared {
  reading: Reading<unknown>;
  subscribe(listener: () => void): () => void;
}

const UNREAD: Reading<never> = { data: undefined, error: undefined };

/** Only what is in use, so that nothing is shown that has gone unheard. */
const inUse = new WeakMap<object, Map<string, Shared>>();

function follow<T>(source: Source<T>, signal: AbortSignal, tell: (reading: Reading<T>) => void): void {
  let last: Reading<T> = UNREAD;
  let ended: NutveilError | undefined;
  const set = (data: T | undefined, error?: NutveilError) => {
    const next = { data: same(last.data, data) ? last.data : data, error: ended ?? error };
    if (signal.aborted || (next.data === last.data && next.error === last.error)) return;
    last = next;
    tell(next);
  };
  // One read at a time, so that an older result cannot follow a newer one.
  const read = coalesce(async () => {
    try {
      if (!signal.aborted) set(await source.read(signal));
    } catch (error) {
      set(last.data, named(error));
    }
  });
  for (const stop of source.listen(read)) signal.addEventListener('abort', stop);
  onEnd(source.owner, signal, (reason) => {
    ended = reason;
    set(last.data);
  });
  read();
}

function share<T>(source: Source<T>): Shared {
  const all = inUse.get(source.owner) ?? new Map<string, Shared>();
  const known = all.get(source.key);
  if (known) return known;
  const listeners = new Set<() => void>();
  const hold = createLease((signal) => {
    signal.addEventListener('abort', () => all.delete(source.key));
    follow(source, signal, (reading) => {
      shared.reading = reading;
      for (const listener of listeners) listener();
    });
  });
  const shared: Shared = {
    reading: UNREAD,
    subscribe(listener) {
      listeners.add(listener);
      const release = hold();
      return () => {
        listeners.delete(listener);
        release();
      };
    },
  };
  inUse.set(source.owner, all.set(source.key, shared));
  return shared;
}

const unread = () => UNREAD;
const NO_STORE = { subscribe: () => () => {}, snapshot: unread };

function storeOf<T>(source: Source<T>) {
  const { owner, key } = source;
  if (typeof (owner as { on?: unknown }).on !== 'function')
    throw invalidArgument(
      "A hook's first argument must be an open wallet, or undefined while there is none.",
    );
  return {
    subscribe: (listener: () => void) => share(source).subscribe(listener),
    snapshot: () => (inUse.get(owner)?.get(key)?.reading ?? UNREAD) as Reading<T>,
  };
}

export function useReading<T>(source: Source<T> | undefined): Reading<T> {
  // biome-ignore lint/correctness/useExhaustiveDependencies: the owner and the key say what a source reads.
  const store = useMemo(() => (source ? storeOf(source) : NO_STORE), [source?.owner, source?.key]);
  return useSyncExternalStore<Reading<T>>(store.subscribe, store.snapshot, unread);
}
