// A database and a core, open until one end. Several mints can share them.
import { integer, object, optionalText } from './arguments.js';
import type { Bridge, CoreOptions } from './core/bridge.js';
import { borrowBridge } from './core/load.js';
import type { Core } from './core/types.js';
import { ignore, NutveilError } from './errors.js';
import { Database } from './store/database.js';
import { IndexedDbStore } from './store/indexeddb.js';
import type { Store } from './store/store.js';
import { crowdedController } from './timing.js';
import { parseUrl } from './url.js';

export interface BaseOptions {
  /** The IndexedDB database, 'nutveil' by default. Mints and units can share one. */
  name?: string | undefined;
  /** Another store than IndexedDB. It is not closed for you. */
  store?: Store | undefined;
  /** Seals everything at rest. A new database takes it; for an existing one, see `changePassword`. */
  password?: string | undefined;
  /** A loaded core, or the options to load one with. */
  core?: Core | CoreOptions | undefined;
  /** Milliseconds that one request may take, 30,000 by default. A payment gets ten times as long. */
  timeout?: number | undefined;
}

export interface Base {
  /** The page's address when `open` was called. A router may have changed it since. */
  address: URL | undefined;
  db: Database;
  core: Bridge;
  timeout: number;
  /** Aborts on close, and when the password has changed to one that this tab does not have. */
  lifetime: AbortSignal;
  /** A signal for one call, which also aborts on close. */
  signal(given?: AbortSignal | null): AbortSignal;
  /** Makes close wait for work whose result could not be had again. */
  finishFirst<T>(work: Promise<T>): Promise<T>;
  /** Hears what any tab announces about a topic. A message is only a name, never a record. */
  listen(topic: string, listener: (message: string) => void): void;
  announce(topic: string, message?: string): void;
  close(): Promise<void>;
}

/** The base of each open wallet and MintAuth, for the entry points that build on one. */
export const bases = new WeakMap<object, Base>();

type Held = Pick<Base, 'address' | 'db' | 'core' | 'timeout'>;

export async function openBase(options: BaseOptions): Promise<Base> {
  const address = typeof history === 'undefined' ? undefined : parseUrl(globalThis.location?.href);
  const timeout = integer('timeout', options.timeout ?? 30_000, 1, 86_400_000);
  const password = optionalText('password', options.password);
  const store =
    options.store === undefined ? new IndexedDbStore(options.name) : object('store', options.store);
  const { bridge, release } = borrowBridge(options.core);
  // The download overlaps everything below. Whoever needs the core meets its failure, and tries again.
  bridge.start().catch(ignore);

  const letGo = async () => {
    release();
    if (options.store === undefined) await store.close();
  };
  try {
    const db = await Database.open(store, password);
    return withEnd({ address, db, core: bridge, timeout }, (closed) => {
      db.close(closed);
      return letGo();
    });
  } catch (error) {
    await letGo();
    throw error;
  }
}

/** Shares a base. The part can be closed alone, and closes with the whole. */
export function partOf(whole: Base): Base {
  const { address, db, core, timeout } = whole;
  const follow = () => void whole.finishFirst(part.close());
  const part = withEnd({ address, db, core, timeout }, async () =>
    whole.lifetime.removeEventListener('abort', follow),
  );
  if (whole.lifetime.aborted) follow();
  else whole.lifetime.addEventListener('abort', follow);
  return part;
}

function withEnd(held: Held, letGo: (closed: NutveilError) => Promise<void>): Base {
  const { keyring, store } = held.db;
  const ending = crowdedController();
  const unfinished = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;
  const lockOut = () => ending.abort(keyring.lockedOut.reason);
  if (keyring.lockedOut.aborted) lockOut();
  else keyring.lockedOut.addEventListener('abort', lockOut, { signal: ending.signal });
  return {
    ...held,
    lifetime: ending.signal,
    signal: (given) => AbortSignal.any(given ? [given, ending.signal] : [ending.signal]),
    finishFirst(work) {
      unfinished.add(work);
      return work.finally(() => unfinished.delete(work));
    },
    listen(topic, listener) {
      const stop = store.subscribe(
        (text) => text.startsWith(`${topic} `) && listener(text.slice(topic.length + 1)),
      );
      ending.signal.addEventListener('abort', stop);
    },
    announce: (topic, message = '') => store.publish(`${topic} ${message}`),
    close() {
      closing ??= (async () => {
        const closed = new NutveilError(
          'closed',
          'This was closed. Open it again; unfinished operations resume then.',
        );
        ending.abort(keyring.lockedOut.reason ?? closed);
        await Promise.allSettled(unfinished);
        await letGo(closed);
      })();
      return closing;
    },
  };
}
