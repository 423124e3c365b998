// The list of mints in a backup (NUT-27), and how the copies of several relays merge. Besides `mints`
// and `timestamp` it has `units` and `removed`, which other wallets pass over.
import { normalizeMintUrl } from '../url.js';

const MAX_REMOVED = 50;

export interface MintList {
  /** The units of each mint, where known. */
  mints: Map<string, string[]>;
  /** When each was taken off. That outweighs every copy up to then, and no later one. */
  removed: Map<string, number>;
  time: number;
}

/** The one spelling of a URL, if a wallet could open it. */
export function mintOf(url: string): string | undefined {
  try {
    return normalizeMintUrl(url);
  } catch {
    return undefined;
  }
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isUnit = (value: unknown): value is string => isText(value) && /^\S{1,64}$/.test(value);
const textsIn = (value: unknown) => (Array.isArray(value) ? value.filter(isText) : []);

/** Throws if the text is no such list. A URL that we cannot open is kept for the wallet that can. */
export function readList(text: string, time: number): MintList {
  const { mints, units, removed } = JSON.parse(text);
  if (!mints.every(isText)) throw new TypeError();
  const removals = Object.entries<number>(removed ?? {}).filter(
    ([, at]) => Number.isSafeInteger(at) && at <= time,
  );
  return {
    mints: new Map(textsIn(mints).map((url) => [mintOf(url) ?? url, textsIn(units?.[url]).filter(isUnit)])),
    removed: new Map(removals),
    time,
  };
}

/** In one order, so that equal lists are equal texts. */
export function writeList({ mints, removed }: MintList, timestamp: number): string {
  const urls = [...mints.keys()].sort();
  return JSON.stringify({
    mints: urls,
    timestamp,
    units: Object.fromEntries(
      urls.filter((url) => mints.get(url)?.length).map((url) => [url, mints.get(url)?.toSorted()]),
    ),
    removed: Object.fromEntries(
      [...removed].sort(([a, at], [b, bt]) => bt - at || (a < b ? -1 : 1)).slice(0, MAX_REMOVED),
    ),
  });
}

/** The newest copy alone is not enough: its writer may not have reached the relay with the others. */
export function merge(lists: MintList[]): MintList {
  const merged: MintList = { mints: new Map(), removed: new Map(), time: 0 };
  for (const { removed, time } of lists) {
    merged.time = Math.max(merged.time, time);
    for (const [url, at] of removed) merged.removed.set(url, Math.max(at, merged.removed.get(url) ?? 0));
  }
  for (const { mints, time } of lists) {
    for (const [url, units] of mints) {
      if (time <= (merged.removed.get(url) ?? -Infinity)) continue;
      merged.mints.set(url, [...new Set([...(merged.mints.get(url) ?? []), ...units])]);
    }
  }
  for (const url of merged.mints.keys()) merged.removed.delete(url);
  return merged;
}
