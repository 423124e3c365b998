// The CBOR that a frame holds: one array, numbers of up to 32 bits, and strings.
import { bigEndian } from './bytewords.js';

export const NUMBER = 0;
export const BYTES = 2;
export const TEXT = 3;
export const ARRAY = 4;

/** The start of an item: its type, and its value or length in the fewest bytes. */
export function head(type: number, value: number): number[] {
  if (value < 24) return [(type << 5) | value];
  const size = value < 2 ** 8 ? 0 : value < 2 ** 16 ? 1 : 2;
  return [(type << 5) | (24 + size), ...bigEndian(value).slice(-(2 ** size))];
}

/** Reads the heads of items of these types, of which the last is a string that runs to the end. */
export function readItems(
  bytes: Uint8Array,
  types: readonly number[],
): { values: number[]; content: Uint8Array } | undefined {
  const values: number[] = [];
  let at = 0;
  for (const type of types) {
    const first = bytes[at++];
    if (first === undefined || first >> 5 !== type || (first & 31) > 26) return undefined;
    const size = (first & 31) < 24 ? 0 : 2 ** ((first & 31) - 24);
    values.push(size ? bytes.subarray(at, at + size).reduce((sum, byte) => sum * 256 + byte, 0) : first & 31);
    at += size;
  }
  return values.at(-1) === bytes.length - at ? { values, content: bytes.subarray(at) } : undefined;
}
