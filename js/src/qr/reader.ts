import { text } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { crc32 } from './bytewords.js';
import { fromMessage, isFrame, type Part, readFrame } from './frame.js';
import { mixture } from './mixture.js';
import { Solver } from './solver.js';

export interface QrReading {
  /** From 0 to 1. It is 1 just when there is a text. */
  progress: number;
  text: string | undefined;
}

/** Puts together what a camera scans, whether the code is still or animated (NUT-16). */
export class QrReader {
  #animation: { name: string; solver: Solver } | undefined;

  /**
   * Takes one scanned text. One that is no frame comes back at once. A frame of another animation starts
   * afresh, and a damaged one throws and loses no progress.
   */
  read(scanned: string): QrReading {
    // A scanner that mistakes noise for a code gives this, which must not end an animation.
    if (text('The scanned text', scanned) === '')
      throw new NutveilError('unknown-text', 'This QR code holds no text. Keep scanning.');
    if (!isFrame(scanned)) return { progress: 1, text: scanned };
    const frame = readFrame(scanned.trim());
    return frame instanceof Uint8Array ? { progress: 1, text: fromMessage(frame) } : this.#add(frame);
  }

  #add({ sequence, count, length, checksum, mixed }: Part): QrReading {
    const name = `${count}/${length}/${checksum}/${mixed.length}`;
    if (this.#animation?.name !== name) this.#animation = { name, solver: new Solver(count) };
    const { solver } = this.#animation;
    if (solver.progress < 1) solver.add(mixture(sequence, count, checksum), mixed);
    if (solver.progress < 1) return { progress: solver.progress, text: undefined };

    const message = solver.joined(mixed.length).subarray(0, length);
    if (crc32(message) === checksum) return { progress: 1, text: fromMessage(message) };
    this.#animation = undefined;
    throw new NutveilError(
      'unknown-text',
      'The frames of this animated QR code do not add up to its checksum. Keep scanning to start again.',
    );
  }
}
