// What a MintAuth and its Wallet share: one mint, one database, one core, and one end.
import { object } from './arguments.js';
import { type Base, type BaseOptions, openBase, partOf } from './base.js';
import { findSite, prefixOf, type Site } from './sites.js';
import { normalizeMintUrl } from './url.js';

export interface OpenOptions extends BaseOptions {
  /** The mint's URL, as people type it. */
  mint: string;
}

export interface Context extends Base, Site {
  /** The start of the keys of this mint's records. */
  prefix: string;
}

/** Runs `build` on a new context, and closes the context if that fails. With `shared`, it uses that database and core. */
export async function withContext<T>(
  options: OpenOptions,
  build: (context: Context) => Promise<T>,
  shared?: Base,
): Promise<T> {
  const url = normalizeMintUrl(object('The options', options).mint);
  const base = shared ? partOf(shared) : await openBase(options);
  try {
    const site = await findSite(base.db, url);
    return await build({ ...base, ...site, prefix: prefixOf(site) });
  } catch (error) {
    await base.close();
    throw error;
  }
}
