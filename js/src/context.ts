// What a MintAuth and its Wallet share: one mint, one database, one core, and one end.
import { integer, object, optionalText } from './arguments.js';
import type { Bridge, CoreOptions } from './core/bridge.js';
import { borrowBridge } from './core/load.js';
import type { Core } from './core/types.js';
import { ignore, NutveilError } from './errors.js';
import { Database } from './store/database.js';
import { IndexedDbStore } from './store/indexeddb.js';
import type { Store } from './store/store.js';
import { normalizeMintUrl, parseUrl } from './url.js';

export interface OpenOptions {
  /** The mint's URL, as people type it. */
  mint: string;
  /** The IndexedDB database, 'nutveil' by default. Mints and units can share one. */
  name?: string | undefined;
  /** Another store than IndexedDB. It is not closed for you. */
  store?: Store | undefined;
  /** Seals everything at rest. It is set when the database is created. */
  password?: string | undefined;
  /** A loaded core, or the options to load one with. */
  core?: Core | CoreOptions | undefined;
  /** Milliseconds that one request may take, 30,000 by default. A payment gets ten times as long. */
  timeout?: number | undefined;
}

export interface Context {
  mint: string;
  /** The start of the keys of this mint's records. */
  prefix: string;
  /** The page's address when `open` was called. A router may have changed it since. */
  address: URL | undefined;
  db: Database;
  core: Bridge;
  timeout: number;
  /** Aborts on close. */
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

/** Runs `build` on a new context, and closes the context if that fails. */
export async function withContext<T>(
  options: OpenOptions,
  build: (context: Context) => Promise<T>,
): Promise<T> {
  const address = typeof history === 'undefined' ? undefined : parseUrl(globalThis.location?.href);
  const mint = normalizeMintUrl(object('The options', options).mint);
  const timeout = integer('timeout', options.timeout ?? 30_000, 1, 86_400_000);
  const password = optionalText('password', options.password);
  if (password !== undefined && !crypto.subtle) {
    throw new NutveilError(
      'storage-unavailable',
      'A password needs WebCrypto, which takes a page on https or localhost. Elsewhere leave it out.',
    );
  }
  const store =
    options.store === undefined ? new IndexedDbStore(options.name) : object('store', options.store);
  const { bridge, release } = borrowBridge(options.core);
  // The download overlaps everything below. Whoever needs the core meets its failure, and tries again.
  bridge.start().catch(ignore);

  const ending = new AbortController();
  const unfinished = new Set<Promise<unknown>>();
  let db: Database | undefined;
  let closing: Promise<void> | undefined;
  const close = () => {
    closing ??= (async () => {
      const closed = new NutveilError(
        'closed',
        'This was closed. Open it again; unfinished operations resume then.',
      );
      ending.abort(closed);
      await Promise.allSettled(unfinished);
      db?.close(closed);
      release();
      if (options.store === undefined) await store.close();
    })();
    return closing;
  };

  try {
    db = await Database.open(store, password);
    return await build({
      mint,
      prefix: `mint/${encodeURIComponent(mint)}/`,
      address,
      db,
      core: bridge,
      timeout,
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
      close,
    });
  } catch (error) {
    await close();
    throw error;
  }
}
