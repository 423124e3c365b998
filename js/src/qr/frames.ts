import { integer, invalidArgument, object, text as textArgument } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { crc32 } from './bytewords.js';
import { isFrame, MAX_FRAGMENTS, toMessage, writePart, writeWhole } from './frame.js';
import { mixture, xorInto } from './mixture.js';

/** A camera has time for a still code, so it may be denser. By default a token of two proofs fits, as in NUT-16. */
const FRAGMENTS_IN_A_STILL = 6;
const MAX_STILL_LENGTH = 2000;

export interface QrFramesOptions {
  /** The most bytes of the text in one frame, from 10 to 1,000. The default is 150. */
  fragmentLength?: number | undefined;
}

/** The frames of an animated QR code (NUT-16). Draw each with any QR library. */
export class QrFrames {
  /** The fewest frames that carry the text. With 1 the code is still. */
  readonly count: number = 1;
  readonly #frame: (sequence: number) => string;
  #sequence = 0;

  constructor(text: string, options: QrFramesOptions = {}) {
    if (textArgument('text', text) === '' || /\p{Surrogate}/u.test(text))
      throw invalidArgument('text must be well-formed Unicode, and not empty.');
    const most = integer('fragmentLength', object('options', options).fragmentLength ?? 150, 10, 1000);
    const bytes = new TextEncoder().encode(text);
    // A text that looks like a frame would be read as one.
    if (bytes.length <= Math.min(FRAGMENTS_IN_A_STILL * most, MAX_STILL_LENGTH) && !isFrame(text)) {
      this.#frame = () => text;
      return;
    }

    const message = toMessage(bytes);
    const { length } = message;
    const count = Math.ceil(length / most);
    if (count > MAX_FRAGMENTS) {
      throw new NutveilError(
        'limit-exceeded',
        `This text takes ${count} frames, and the limit is ${MAX_FRAGMENTS}. Raise fragmentLength, or hand it over as text.`,
      );
    }
    const [size, checksum] = [Math.ceil(length / count), crc32(message)];
    this.count = count;
    this.#frame = (sequence) => {
      if (count === 1) return writeWhole(message);
      const mixed = new Uint8Array(size);
      for (const i of mixture(sequence, count, checksum))
        xorInto(mixed, message.subarray(i * size, (i + 1) * size));
      return writePart({ sequence, count, length, checksum, mixed });
    };
  }

  /** The text of the next frame. They never end, and a reader can start at any. */
  next(): string {
    return this.#frame(++this.#sequence);
  }
}
