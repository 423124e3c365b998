// Where each mint is now, and whether it is trusted. Its records stay under the first URL that it had.
import type { Base } from './base.js';
import type { Reader } from './store/database.js';

export interface Site {
  mint: string;
  /** The URLs that it has had, the first one first. */
  former: string[];
}

/** The record that lists the mints that have moved. */
export const MOVES_KEY = 'moves';

export async function readMoves(reader: Reader): Promise<Site[]> {
  return (await reader.get<Site[]>(MOVES_KEY)) ?? [];
}

export function siteIn(moves: Site[], url: string): Site {
  return moves.find(({ mint, former }) => mint === url || former.includes(url)) ?? { mint: url, former: [] };
}

export async function findSite(reader: Reader, url: string): Promise<Site> {
  return siteIn(await readMoves(reader), url);
}

export function prefixOf({ mint, former }: Site): string {
  return `mint/${encodeURIComponent(former[0] ?? mint)}/`;
}

/** The record that takes a mint off the list of trusted ones. */
export const removedKey = (site: Site) => `${prefixOf(site)}removed`;

/** The topic under which a change to that list is announced. */
export const MINTS_TOPIC = 'mints';

/** A wallet that is opened by itself may get money, which must not be hidden. */
export async function trustAgain(context: Site & Pick<Base, 'db' | 'announce'>): Promise<void> {
  const key = removedKey(context);
  if (!(await context.db.get(key))) return;
  await context.db.transact(MINTS_TOPIC, async (transaction) => transaction.delete(key));
  context.announce(MINTS_TOPIC);
}
