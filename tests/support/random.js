import { createHash } from 'node:crypto';

/** The same numbers for the same seed. */
export function seededRandom(seed) {
  let draws = 0;
  const bytes = () => createHash('sha256').update(`${seed}/${draws++}`).digest();
  const below = (limit) => bytes().readUInt32BE() % limit;
  return { bytes, below, pick: (items) => items[below(items.length)] };
}
