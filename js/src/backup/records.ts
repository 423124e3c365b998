// Which stored records a backup holds, and where to find them in it.
import type { Base } from '../base.js';
import type { Place } from '../multi/types.js';
import { prefixOf, type Site } from '../sites.js';
import { Ledger } from '../wallet/ledger.js';
import type { Contents } from './file.js';

/** The records that span all mints. */
export const SHARED = /^(counter|opened|request|payment|nostr\/(waiting|refused|done))\//;
export const OF_A_MINT = /^mint\/[^/]+\/(keys\/|unit\/[^/]+\/(purse$|restore$|entry\/|link\/|proof\/))/;

/** The records of one wallet of a backup whose keys go on with `kind`, by the rest of their keys. */
export function recordsOf<T>(
  base: Base,
  { records }: Contents,
  wallet: Site & Place,
  kind: string,
): [string, T][] {
  const mint = prefixOf(wallet);
  const prefix = kind === 'keys/' ? mint : new Ledger({ ...base, prefix: mint }, wallet.unit).prefix;
  return Object.keys(records)
    .filter((key) => key.startsWith(prefix + kind))
    .map((key) => [key.slice(prefix.length), records[key] as T]);
}

export const valuesOf = <T>(records: [string, T][]) => records.map(([, value]) => value);
