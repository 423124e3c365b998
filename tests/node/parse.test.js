// core.parse in the binary that ships, and payment requests that cashu-ts wrote.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import * as peer from '@cashu/cashu-ts';
import { core } from '../support/money.js';
import { seededRandom } from '../support/random.js';
import { refused } from '../support/scenes.js';

const ADDRESS = 'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4';
const OFFER =
  'lno1pqps7sjqpgtyzm3qv4uxzmtsd3jjqer9wd3hy6tsw35k7msjzfpy7nz5yqcnygrfdej82um5wf5k2uckyypwa3eyt44h6txtxquqh7lz5djge4afgfjn7k4rgrkuag0jsd5xvxg';
const NPROFILE =
  'nprofile1qqsrhuxx8l9ex335q7he0f09aej04zpazpl0ne2cgukyawd24mayt8gpp4mhxue69uhhytnc9e3k7mgpz4mhxue69uhkg6nzv9ejuumpv34kytnrdaksjlyr9p';

test('a token in an emoji is named, with its mint in the one spelling', async () => {
  const proof = { amount: 2n ** 62n, id: '009a1f293253e41e', secret: 's', C: `02${'ab'.repeat(32)}` };
  const text = await core.encodeToken({
    mint: 'https://Mint.Example:443',
    memo: 'Hi',
    proofs: [proof, proof],
  });
  const hidden = `🥜${[...text].map((c) => String.fromCodePoint(0xe0100 + c.charCodeAt(0) - 16)).join('')}`;
  assert.deepEqual(await core.parse(`For you ${hidden}`), {
    kind: 'token',
    text,
    mint: 'https://mint.example',
    amount: 2n ** 63n,
    unit: 'sat',
    memo: 'Hi',
  });
  assert.deepEqual((await core.decodeToken(hidden)).proofs, [proof, proof]);
});

test('a URI gives its best way to pay and the others, in sat rounded up', async () => {
  assert.deepEqual(await core.parse(`bitcoin:${ADDRESS}?amount=0.00001000001&label=Ann&lno=${OFFER}`), {
    kind: 'offer',
    text: OFFER,
    amount: 1000n,
    millisats: 1_000_000n,
    network: 'bitcoin',
    description: 'An example description',
    others: [
      {
        kind: 'bitcoin-address',
        text: ADDRESS,
        amount: 1001n,
        millisats: 1_000_001n,
        network: 'bitcoin',
        description: 'Ann',
        others: [],
      },
    ],
  });
});

test('mints, Lightning addresses and texts that are neither', async () => {
  const mint = 'https://mint.example/Bitcoin';
  assert.deepEqual(await core.parse('Mint.Example:443/Bitcoin/v1/info'), { kind: 'mint', text: mint, mint });
  assert.deepEqual(await core.parse('⚡ Ann@pay.example'), {
    kind: 'lightning-address',
    text: 'ann@pay.example',
    others: [],
  });
  await refused(core.parse('good morning'), 'unknown-text');
  await refused(core.parse(ADDRESS.slice(0, -1)), 'invalid-address', /cut off/);
  await refused(core.parse('creqAo2FpaDdmNGEyYjM5'), 'invalid-request', /cut off/);
  await refused(core.parse(' '.repeat(20_001)), 'limit-exceeded');
  await refused(core.parse(21), 'invalid-argument');
});

test('requests that cashu-ts writes are read field for field, in both encodings', async () => {
  const random = seededRandom('requests');
  const some = (values) => values.filter(() => random.below(2));
  const maybe = (fields) => (random.below(2) ? fields : {});
  for (let i = 0; i < 100; i++) {
    const fields = {
      unit: ['sat', 'msat', 'usd'][random.below(3)],
      ...maybe({ id: `order ${i}` }),
      ...maybe({ amount: 2n ** BigInt(1 + random.below(64)) - 1n }),
      ...maybe({ description: 'Tea ??? >>> 🥜' }),
      ...maybe({ lock: { kind: 'P2PK', data: `02${'ab'.repeat(32)}`, tags: some([['locktime', '1']]) } }),
      singleUse: random.below(2) === 1,
      mints: some(['https://a.example', 'https://b.example/Bitcoin']),
      mintsPreferred: random.below(2) === 1,
      methods: some([
        { name: 'bolt11', fee: 0n },
        { name: 'onchain', fee: 50n },
      ]),
      transports: some([
        { type: 'nostr', target: NPROFILE, tags: [['n', '17']] },
        { type: 'post', target: 'https://shop.example/pay', tags: [] },
      ]),
    };
    const theirs = new peer.PaymentRequest(
      fields.transports,
      fields.id,
      fields.amount,
      fields.unit,
      fields.mints,
      fields.description,
      fields.singleUse,
      fields.lock,
      fields.mintsPreferred,
      fields.methods.map(({ name, fee }) => ({ method: name, fee })),
    );
    for (const written of [theirs.toEncodedCreqA(), theirs.toEncodedCreqB()]) {
      const { text, ...read } = await core.parse(written);
      assert.deepEqual(read, { kind: 'payment-request', ...fields, others: [] });
      assert.equal(peer.decodePaymentRequest(text).toEncodedCreqB(), theirs.toEncodedCreqB());
    }
  }
});

// A Go test holds the encoders to these texts, and reads peerPayload.
test('cashu-ts reads the requests and the payment that we write', () => {
  const file = new URL('../../sdk/internal/creq/testdata/exchanged.json', import.meta.url);
  const { creqA, creqB, payload, peerPayload } = JSON.parse(readFileSync(file, 'utf8'));
  const { mint, memo, proofs } = peer.PaymentRequest.decodePayload(payload);
  assert.equal(`${proofs[0].amount}`, `${2n ** 63n}`);
  for (const text of [creqA, creqB]) {
    const read = peer.decodePaymentRequest(text);
    assert.deepEqual(
      [read.id, `${read.amount}`, read.unit, read.singleUse, read.description, read.mintsPreferred],
      ['order 7', `${2n ** 64n - 1n}`, 'sat', true, 'Tea ??? >>> 🥜', true],
    );
    assert.deepEqual(read.mints, ['https://a.example', 'https://b.example/Bitcoin']);
    assert.deepEqual(
      read.supportedMethods.map(({ method, fee }) => `${method} ${fee ?? 0}`),
      ['bolt11 0', 'onchain 50'],
    );
    assert.deepEqual(
      read.transport.map(({ type, target, tags }) => [type, target, tags ?? []]),
      [
        ['nostr', NPROFILE, [['n', '17']]],
        ['post', 'https://shop.example/pay', []],
      ],
    );
    assert.deepEqual([read.nut10.kind, read.nut10.tags], ['P2PK', [['pubkeys', 'a', 'b']]]);
    assert.equal(read.encodePayload(mint, proofs, { memo }), peerPayload);
  }
});
