import { xorInto } from './mixture.js';

/**
 * Recovers fragments from mixtures by Gauss-Jordan elimination, so every frame that holds something new
 * counts, and at most `count` are kept. A row is a flag byte for each fragment, then the mixed bytes.
 */
export class Solver {
  readonly #count: number;
  /** By the fragment whose flag is set in that row and in no other. */
  readonly #rows = new Map<number, { bytes: Uint8Array; words: Int32Array }>();

  constructor(count: number) {
    this.#count = count;
  }

  get progress(): number {
    return this.#rows.size / this.#count;
  }

  add(fragments: readonly number[], mixed: Uint8Array): void {
    const words = new Int32Array(Math.ceil((this.#count + mixed.length) / 4));
    const bytes = new Uint8Array(words.buffer, 0, this.#count + mixed.length);
    bytes.set(mixed, this.#count);
    for (const fragment of fragments) bytes[fragment] = 1;
    for (const [pivot, row] of this.#rows) if (bytes[pivot]) xorInto(words, row.words);
    const pivot = bytes.subarray(0, this.#count).indexOf(1);
    if (pivot < 0) return;
    for (const row of this.#rows.values()) if (row.bytes[pivot]) xorInto(row.words, words);
    this.#rows.set(pivot, { bytes, words });
  }

  /** The fragments in order, once `progress` is 1. */
  joined(fragmentLength: number): Uint8Array {
    const joined = new Uint8Array(this.#count * fragmentLength);
    for (const [i, { bytes }] of this.#rows) joined.set(bytes.subarray(this.#count), i * fragmentLength);
    return joined;
  }
}
