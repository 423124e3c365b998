import assert from 'node:assert/strict';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import bytewords from '@gandlaf21/bc-ur/dist/lib/es5/bytewords.js';
import { NutveilError } from 'nutveil';
import { QrFrames, QrReader } from 'nutveil/qr';
import { encode } from 'uqr';
import { seededRandom } from '../../support/random.js';
import { scan, take, textOf } from './camera.js';

const TEXT = textOf(1490);

function refused(call, code, message) {
  assert.throws(
    call,
    (error) => error instanceof NutveilError && error.code === code && message.test(error.message),
  );
}

const word = (value) => value.toString(16).padStart(8, '0');
/** A frame with a good checksum around any bytes. */
const wrapped = (hex, place = '') => `ur:bytes/${place}${bytewords.default.encode(hex)}`;

function part({ sequence = 1, count = 2, length = 8, checksum = 0, mixed = '00000000', place }) {
  const numbers = [sequence, count, length, checksum].map((value) => `1a${word(value)}`).join('');
  return wrapped(`85${numbers}5a${word(mixed.length / 2)}${mixed}`, place ?? `${sequence}-${count}/`);
}

test('a text that fits a still code is its own frame, and comes back at once', () => {
  for (const [text, options] of [['x'], [textOf(900)], [' a\n'], [textOf(60), { fragmentLength: 10 }]]) {
    const frames = new QrFrames(text, options);
    assert.deepEqual([frames.count, ...take(frames, 2)], [1, text, text]);
    assert.deepEqual(new QrReader().read(text), { progress: 1, text });
  }
  assert.equal(new QrFrames(textOf(901)).count, 7);
  assert.equal(new QrFrames('é'.repeat(451)).count, 7);
});

test('a text that looks like a frame, or starts with a byte order mark, comes back as it was', () => {
  for (const text of ['ur:x', ' UR:x', new QrFrames(TEXT).next(), `\ufeff${TEXT}`])
    assert.equal(scan(new QrFrames(text), new QrReader()).text, text);
});

test('the longest frames fit a QR code', () => {
  for (const length of [2000, 2001, 2997]) {
    const frame = new QrFrames(textOf(length), { fragmentLength: 1000 }).next();
    assert.equal(encode(frame, { ecc: 'M', maskPattern: 0 }).version <= 40, true);
  }
});

test('count frames are enough in any order, and repeats add no progress', () => {
  const random = seededRandom('order');
  const left = take(new QrFrames(TEXT), 10);
  const reader = new QrReader();
  for (let seen = 1; seen <= 10; seen++) {
    const [frame] = left.splice(random.below(left.length), 1);
    for (const scanned of [frame, frame.toUpperCase(), ` ${frame}\r\n`])
      assert.deepEqual(reader.read(scanned), { progress: seen / 10, text: seen === 10 ? TEXT : undefined });
  }
});

test('a reader that sees only mixtures needs few more than count', () => {
  let seen = 0;
  for (let i = 0; i < 30; i++) {
    const frames = new QrFrames(textOf(4490, i));
    take(frames, frames.count);
    seen += scan(frames, new QrReader()).seen;
  }
  assert.ok(seen / 30 < 36, `${seen / 30} frames for 30 fragments`);
});

test('another animation starts afresh, and a still code in between loses nothing', () => {
  const reader = new QrReader();
  for (const frame of take(new QrFrames(TEXT), 5)) reader.read(frame);
  // The first differs in its checksum alone, and the second in its fragments alone.
  for (const [text, fragmentLength] of [
    [textOf(1490, 'other'), 150],
    [textOf(1490, 'other'), 100],
    [TEXT, 150],
  ]) {
    const frames = new QrFrames(text, { fragmentLength });
    assert.deepEqual(reader.read(frames.next()), { progress: 1 / frames.count, text: undefined });
    assert.equal(reader.read('still').text, 'still');
    assert.deepEqual(scan(frames, reader), { text, seen: frames.count - 1 });
  }
});

test('a frame that is cut off or misread anywhere is refused, and loses no progress', () => {
  const frames = new QrFrames(TEXT);
  const reader = new QrReader();
  for (const frame of take(frames, 9)) reader.read(frame);
  const last = frames.next();
  for (let at = 3; at < last.length; at++) {
    const swapped = [last[at] === 'e' ? 'a' : 'e', '7', 'é'].map(
      (c) => last.slice(0, at) + c + last.slice(at + 1),
    );
    for (const frame of [last.slice(0, at), ...swapped])
      refused(() => reader.read(frame), 'unknown-text', /damaged|another type/);
  }
  assert.equal(reader.read(last).text, TEXT);
});

test('a frame with a good checksum and bad content is refused, and loses no progress', () => {
  const frames = new QrFrames(TEXT);
  const reader = new QrReader();
  assert.equal(reader.read(part({})).progress, 0.5);
  for (const frame of take(frames, 9)) reader.read(frame);
  const cases = [
    ...[2001, 5_000_000, 2 ** 32 - 1].map((count) => [
      part({ sequence: 2 ** 32 - 1, count, length: count, mixed: '00' }),
      'limit-exceeded',
      /limit is 2000/,
    ]),
    [`ur:bytes/${'ae'.repeat(2 ** 20)}`, 'limit-exceeded', /4296/],
    ...[
      { sequence: 0 },
      { count: 0 },
      { count: 0, length: 0 },
      { length: 4 },
      { length: 9 },
      { length: 2 ** 32 - 1 },
      { mixed: '' },
      { place: '2-2/' },
      { place: '1-99999999999/' },
    ].map((fields) => [part(fields), 'unknown-text', /numbers do not agree/]),
    ...[
      '',
      '85',
      '8401020304',
      '86010201004100',
      '85010201005affffffff00',
      '850102010041000000',
      '9f',
      '851b',
    ].map((hex) => [wrapped(hex, '1-2/'), 'unknown-text', /no part/]),
    ['', 'unknown-text', /no text/],
    ...['', '01', '40', '41ff', '4261', '416161'].map((hex) => [wrapped(hex), 'unknown-text', /no text/]),
    [wrapped('4161').replace('bytes', 'crypto-psbt'), 'unknown-text', /another type/],
  ];
  for (const [frame, code, message] of cases) refused(() => reader.read(frame), code, message);
  assert.equal(reader.read(frames.next()).text, TEXT);
});

test('a forged frame spoils one round and no more', () => {
  const checksum = crc32(Buffer.from('476162636465666a', 'hex'));
  const [first, second] = ['47616263', '6465666a'].map((mixed, i) =>
    part({ sequence: i + 1, checksum, mixed }),
  );
  const reader = new QrReader();
  reader.read(part({ checksum, mixed: '47787878' }));
  refused(() => reader.read(second), 'unknown-text', /do not add up/);
  assert.deepEqual([reader.read(second).progress, reader.read(first).text], [0.5, 'abcdefj']);
});

test('a message in one numbered part is read, also as a CBOR text', () => {
  const checksum = crc32(Buffer.from('626869', 'hex'));
  assert.equal(
    new QrReader().read(part({ sequence: 7, count: 1, length: 3, checksum, mixed: '626869' })).text,
    'hi',
  );
});

test('2,000 frames are written and read, and more are refused', () => {
  const text = textOf(19_997);
  const frames = new QrFrames(text, { fragmentLength: 10 });
  assert.equal(frames.count, 2000);
  take(frames, 50);
  assert.equal(scan(frames, new QrReader()).text, text);
  refused(() => new QrFrames(`${text}x`, { fragmentLength: 10 }), 'limit-exceeded', /2001 frames/);
});

test('bad arguments are named', () => {
  for (const text of [undefined, 5, '', '\ud83e'])
    refused(() => new QrFrames(text), 'invalid-argument', /^text/);
  for (const fragmentLength of [9, 1001, 50.5, '50'])
    refused(() => new QrFrames('x', { fragmentLength }), 'invalid-argument', /^fragmentLength/);
  refused(() => new QrFrames('x', 150), 'invalid-argument', /^options/);
  refused(() => new QrReader().read({ data: 'x' }), 'invalid-argument', /scanned text/);
});
