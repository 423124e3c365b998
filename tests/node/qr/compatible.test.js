import assert from 'node:assert/strict';
import { test } from 'node:test';
import { QrFrames, QrReader } from 'nutveil/qr';
import { encode } from 'uqr';
import { fund } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { seededRandom } from '../../support/random.js';
import { balance, setUp } from '../../support/wallet-setup.js';
import { theirFrames, theirReader } from './bc-ur.js';
import { scan, take, textOf } from './camera.js';

const node = useNode();

/** Misses a third of the frames, and reads some in capitals. */
const poorCamera = (random) => (frame) => random.pick([undefined, frame, frame.toUpperCase()]);

test('every frame is the one that bc-ur writes', () => {
  const random = seededRandom('frames');
  // Either side of each length at which a CBOR head grows, and of a full last fragment.
  const edges = [255, 256, 297, 298].map((length) => [length, 23]);
  edges.push([1197, 150], [1198, 150], [1789, 256], [65_535, 1000], [65_536, 1000]);
  const others = Array.from({ length: 20 }, () => [1000 + random.below(1500), random.pick([50, 100, 150])]);
  for (const [i, [length, fragmentLength]] of [...edges, ...others].entries()) {
    const text = textOf(length, i);
    const [ours, theirs] = [new QrFrames(text, { fragmentLength }), theirFrames(text, fragmentLength)];
    assert.equal(ours.count, theirs.count);
    assert.deepEqual(take(ours, ours.count + 30), take(theirs, ours.count + 30));
  }
});

test('each reads the other, joined midway and with frames lost', () => {
  const random = seededRandom('lost');
  for (let i = 0; i < 15; i++) {
    const text = `${textOf(1000 + random.below(2000), i)} ünï 🥜`;
    const [fragmentLength, late] = [random.pick([50, 100, 150]), random.below(60)];
    const ours = new QrFrames(text, { fragmentLength });
    take(ours, late);
    assert.equal(scan(ours, theirReader(), poorCamera(random)).text, text);
    assert.equal(
      scan(theirFrames(text, fragmentLength, late), new QrReader(), poorCamera(random)).text,
      text,
    );
  }
});

test('frames are read whose numbers take 32 bits, and a message that fits one frame', () => {
  const text = textOf(1000);
  for (const late of [2 ** 16 - 3, 2 ** 31 - 3, 2 ** 32 - 100])
    assert.equal(scan(theirFrames(text, 150, late), new QrReader()).text, text);
  assert.deepEqual(new QrReader().read(theirFrames('short').next()), { progress: 1, text: 'short' });
});

test('a token of 16,383 sat is too large for a QR code, and goes there and back in frames', async (t) => {
  const { wallet, mint, profile } = await setUp(node, t);
  await fund(wallet, mint, 16_383);
  const { token } = await wallet.send(16_383);
  assert.throws(() => encode(token), /too long/i);

  const frames = new QrFrames(token);
  assert.ok(encode(frames.next()).version <= 12);
  const camera = poorCamera(seededRandom('token'));
  const there = scan(frames, theirReader(), camera).text;
  const back = scan(theirFrames(there), new QrReader(), camera).text;
  const payee = await profile.wallet({ mint: mint.url, name: 'payee' });
  await payee.receive(back);
  assert.deepEqual(await payee.balance(), balance(16_383));

  assert.equal(new QrFrames((await payee.send(3)).token).count, 1);
});
