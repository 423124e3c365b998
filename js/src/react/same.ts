// Keeps what has not changed the same object, so that React can skip it.
import type { Reading } from './types.js';

const isPlain = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype);

/** Compares plain objects and arrays by what they hold, and all else by identity. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isPlain(a) || !isPlain(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && same(a[key], b[key]));
}

/** The next reading of a list, with the entries of the last that are unchanged. Until it has data, the last's stays. */
export function carriedOver<T extends { id: string }>(last: Reading<T[]>, next: Reading<T[]>): Reading<T[]> {
  const known = new Map(last.data?.map((entry) => [entry.id, entry]));
  const entries = next.data?.map((entry) =>
    same(known.get(entry.id), entry) ? (known.get(entry.id) as T) : entry,
  );
  const data = !entries || same(last.data, entries) ? last.data : entries;
  return data === last.data && next.error === last.error ? last : { data, error: next.error };
}
