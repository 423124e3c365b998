// The text of one frame: a Uniform Resource (BCR-2020-005) of the type `bytes`, whole or in parts.
import { NutveilError } from '../errors.js';
import { fromBytewords, toBytewords } from './bytewords.js';
import { ARRAY, BYTES, head, NUMBER, readItems, TEXT } from './cbor.js';

export const MAX_FRAGMENTS = 2000;
/** The most letters that a QR code holds. */
const MAX_FRAME_LENGTH = 4296;

export interface Part {
  /** The frame's number, from 1. */
  sequence: number;
  /** The number of fragments, the message's length and its CRC-32. */
  count: number;
  length: number;
  checksum: number;
  mixed: Uint8Array;
}

export const isFrame = (text: string): boolean => /^\s*ur:/i.test(text);

export function toMessage(bytes: Uint8Array): Uint8Array {
  const start = head(BYTES, bytes.length);
  const message = new Uint8Array(start.length + bytes.length);
  message.set(start);
  message.set(bytes, start.length);
  return message;
}

export function fromMessage(message: Uint8Array): string {
  const items = readItems(message, [BYTES]) ?? readItems(message, [TEXT]);
  try {
    if (items?.content.length)
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(items.content);
  } catch {
    // It is not UTF-8.
  }
  throw new NutveilError('unknown-text', 'This QR code holds data that is no text, so it is not a token.');
}

export function writeWhole(message: Uint8Array): string {
  return `ur:bytes/${toBytewords(message)}`;
}

export function writePart({ sequence, count, length, checksum, mixed }: Part): string {
  const numbers = [sequence, count, length, checksum].flatMap((value) => head(NUMBER, value));
  const body = Uint8Array.of(...head(ARRAY, 5), ...numbers, ...toMessage(mixed));
  return `ur:bytes/${sequence}-${count}/${toBytewords(body)}`;
}

function damaged(fault: string): NutveilError {
  return new NutveilError(
    'unknown-text',
    `This frame of an animated QR code is damaged: ${fault}. Keep scanning.`,
  );
}

/** Gives the message if the frame holds it whole. */
export function readFrame(frame: string): Part | Uint8Array {
  if (frame.length > MAX_FRAME_LENGTH) {
    throw new NutveilError('limit-exceeded', `A frame has at most ${MAX_FRAME_LENGTH} characters.`);
  }
  const [, type, place, letters = ''] =
    frame.toLowerCase().match(/^ur:([a-z\d-]+)\/(?:(\d+-\d+)\/)?([a-z]+)$/) ?? [];
  if (type === undefined) throw damaged('it is cut off, or has a stray character');
  if (type !== 'bytes') {
    throw new NutveilError(
      'unknown-text',
      'This QR code is a UR of another type than bytes, so it is not a token.',
    );
  }
  const body = fromBytewords(letters);
  if (!body) throw damaged('its checksum is wrong');
  return place === undefined ? body : readPart(place, body);
}

function readPart(place: string, body: Uint8Array): Part {
  const items = readItems(body, [ARRAY, NUMBER, NUMBER, NUMBER, NUMBER, BYTES]);
  const [fields, sequence = 0, count = 0, length = 0, checksum = 0] = items?.values ?? [];
  if (!items || fields !== 5) throw damaged('it holds no part of a message');
  if (count > MAX_FRAGMENTS) {
    throw new NutveilError(
      'limit-exceeded',
      `This animated QR code has ${count} parts, and the limit is ${MAX_FRAGMENTS}. Paste its text instead.`,
    );
  }
  const mixed = items.content;
  const fits = length > 0 && Math.ceil(length / mixed.length) === count;
  if (!fits || sequence === 0 || place !== `${sequence}-${count}`) throw damaged('its numbers do not agree');
  return { sequence, count, length, checksum, mixed };
}
