import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';

/** A text of this length that looks like a token. */
export function textOf(length, seed = '') {
  const bytes = createHash('shake256', { outputLength: length }).update(`${seed}`).digest();
  return `cashuB${bytes.toString('base64url')}`.slice(0, length);
}

export const take = (frames, count) => Array.from({ length: count }, () => frames.next());

/** Shows frames to a reader until it has a text. `see` gives what the camera makes of one, or nothing. */
export function scan(frames, reader, see = (frame) => frame) {
  for (let shown = 0, seen = 0; shown < 200 + 20 * frames.count; shown++) {
    const scanned = see(frames.next());
    if (scanned === undefined) continue;
    seen++;
    const { text } = reader.read(scanned);
    if (text !== undefined) return { text, seen };
  }
  assert.fail('the reader never finished');
}
