// Which fragments a frame mixes (BCR-2024-001). The frame does not say: writer and reader draw the same
// numbers, so each step here is fixed, down to the order of the floating-point operations.
import { sha256 } from '@noble/hashes/sha2.js';
import { bigEndian } from './bytewords.js';

const wrap = (value: bigint) => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint) => wrap(value << bits) | (value >> (64n - bits));

/** xoshiro256**, giving numbers from 0 up to 1. */
function generator(seed: Uint8Array): () => number {
  const state = new DataView(sha256(seed).buffer);
  const word = (i: number) => state.getBigUint64(8 * i);
  let [a, b, c, d] = [word(0), word(1), word(2), word(3)];
  return () => {
    const drawn = wrap(rotate(wrap(b * 5n), 7n) * 9n);
    [a, b, c, d] = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ wrap(b << 17n), rotate(b ^ d, 45n)];
    return Number(drawn >> 11n) / 2 ** 53;
  };
}

/** Draws a number from 1 to `count` with a chance in proportion to its inverse, by Vose's alias method. */
function drawDegree(count: number, random: () => number): number {
  const weights = Array.from({ length: count }, (_, i) => 1 / (i + 1));
  const total = weights.reduce((sum, weight) => sum + weight);
  const columns = weights.map((weight, i) => ({
    degree: i + 1,
    share: (weight * count) / total,
    alias: i + 1,
  }));
  const short = columns.filter(({ share }) => share < 1).reverse();
  const tall = columns.filter(({ share }) => share >= 1).reverse();
  for (let taker = short.pop(), giver = tall.pop(); taker && giver; taker = short.pop(), giver = tall.pop()) {
    taker.alias = giver.degree;
    giver.share = giver.share + taker.share - 1;
    (giver.share < 1 ? short : tall).push(giver);
  }
  const column = columns[Math.floor(random() * count)] as (typeof columns)[number];
  return random() < column.share ? column.degree : column.alias;
}

/** The first `count` frames carry one fragment each, in order. */
export function mixture(sequence: number, count: number, checksum: number): number[] {
  if (sequence <= count) return [sequence - 1];
  const random = generator(Uint8Array.of(...bigEndian(sequence), ...bigEndian(checksum)));
  const left = Array.from({ length: count }, (_, i) => i);
  const takeOne = () => left.splice(Math.floor(random() * left.length), 1);
  return Array.from({ length: drawDegree(count, random) }, takeOne).flat();
}

export function xorInto(target: Uint8Array | Int32Array, source: Uint8Array | Int32Array): void {
  for (let i = 0; i < source.length; i++) (target[i] as number) ^= source[i] as number;
}
