// The binary that ships, through its public API, against cashu-ts and noble-curves.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import * as peer from '@cashu/cashu-ts';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { loadCore } from 'nutveil/core';
import { core, MNEMONIC } from '../support/money.js';
import { seededRandom } from '../support/random.js';
import { refused } from '../support/scenes.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const bytes = (text) => Buffer.from(text, 'hex');
const random = seededRandom('core');
const seed = await core.seedFromMnemonic(MNEMONIC);
const ids = [`00${hex(random.bytes()).slice(0, 14)}`, `01${hex(random.bytes())}`];

const mintKey = random.bytes();
const keys = { 1: hex(secp256k1.getPublicKey(mintKey)), [2n ** 63n]: hex(secp256k1.getPublicKey(mintKey)) };

function sign({ amount, id, B_ }) {
  const point = peer.pointFromHex(B_);
  const { e, s } = peer.createDLEQProof(point, mintKey);
  return {
    amount,
    id,
    C_: peer.createBlindSignature(point, mintKey, id).C_.toHex(true),
    dleq: { e: hex(e), s: hex(s) },
  };
}

for (const keysetId of ids) {
  test(`NUT-13 outputs and their proofs are those of cashu-ts: ${keysetId.slice(0, 2)}`, async () => {
    const counter = random.below(2 ** 30);
    const outputs = await core.blind({ keysetId, amounts: [1, 1n, 2n ** 63n], seed, counter });
    const proofs = await core.unblind({ outputs, signatures: outputs.map(sign), keys, requireDleq: true });
    assert.deepEqual(
      proofs.map(({ amount }) => amount),
      [1n, 1n, 2n ** 63n],
    );
    for (const [i, output] of outputs.entries()) {
      const theirs = peer.OutputData.createSingleDeterministicData(1, seed, counter + i, keysetId);
      assert.deepEqual(
        [output.B_, output.secret],
        [theirs.blindedMessage.B_, `${Buffer.from(theirs.secret)}`],
      );
      const signed = peer.hashToCurve(Buffer.from(output.secret)).multiply(BigInt(`0x${hex(mintKey)}`));
      assert.equal(proofs[i].C, signed.toHex(true));
      assert.ok(peer.hasValidDleq(proofs[i], { id: keysetId, keys }));
    }
  });
}

test('unblind refuses a missing proof only on request, and a wrong one always', async () => {
  const outputs = await core.blind({ keysetId: ids[0], amounts: [1, 1] });
  assert.notEqual(outputs[0].secret, outputs[1].secret);
  const [first, second] = outputs.map(sign);
  const bare = [first, { ...second, dleq: null }];
  assert.equal((await core.unblind({ outputs, signatures: bare, keys }))[1].dleq, undefined);
  await refused(core.unblind({ outputs, signatures: bare, keys, requireDleq: true }), 'invalid-dleq');
  await refused(core.unblind({ outputs, signatures: [second, first], keys }), 'invalid-dleq');
});

test('both NUT-20 messages verify elsewhere', async () => {
  const { privkey, pubkey } = await core.quoteKey({ seed, counter: 3n });
  assert.equal(pubkey, hex(secp256k1.getPublicKey(bytes(privkey))));
  const outputs = await core.blind({ keysetId: ids[1], amounts: [0, 1, 256] });
  const quote = 'quöte';
  assert.ok(
    peer.verifyMintQuoteSignature(
      pubkey,
      quote,
      outputs,
      await core.signQuote({ privkey, quote, outputs, format: 'legacy' }),
    ),
  );

  const framed = (field) => [Buffer.from([0, 0, 0, field.length]), field];
  const fields = [
    Buffer.from(quote),
    ...['', '01', '0100'].flatMap((amount, i) => [bytes(amount), bytes(outputs[i].B_)]),
  ];
  const message = createHash('sha256')
    .update(Buffer.concat([Buffer.from('Cashu_MintQuoteSig_v1'), ...fields.flatMap(framed)]))
    .digest();
  assert.ok(
    schnorr.verify(bytes(await core.signQuote({ privkey, quote, outputs })), message, bytes(pubkey.slice(2))),
  );
});

test('the linking key depends on the mint’s origin alone', async () => {
  const at = async (mint) => (await core.linkingKey({ seed, mint })).pubkey;
  assert.equal(await at('HTTPS://Mint.Example/Bitcoin/'), await at('mint.example'));
  assert.notEqual(await at('https://mint.example'), await at('https://mint.example:3338'));
});

test('tokens pass both ways with cashu-ts, and come back in the same shape', async () => {
  for (const keysetId of ids) {
    const outputs = await core.blind({ keysetId, amounts: [1, 2n ** 63n] });
    const proofs = await core.unblind({ outputs, signatures: outputs.map(sign), keys });
    const token = { mint: 'https://mint.example/Bitcoin', unit: 'usd', memo: 'Tea ☕', proofs };
    const text = await core.encodeToken(token);
    assert.deepEqual(await core.decodeToken(text), token);

    const theirs = peer.getDecodedToken(text, [keysetId]);
    assert.deepEqual(
      theirs.proofs.map((proof) => ({ ...proof, amount: proof.amount.toBigInt() })),
      proofs,
    );
    const shortened = proofs.map((proof) => ({ ...proof, id: keysetId.slice(0, 16) }));
    assert.deepEqual(await core.decodeToken(peer.getEncodedToken(theirs)), { ...token, proofs: shortened });
  }
});

test('a BAT is padded base64url of its id, secret and C', async () => {
  const bat = { id: ids[0], secret: 'ab'.repeat(32), C: keys[1] };
  const text = await core.encodeBat({ ...bat, amount: 1n, dleq: { e: '00', s: '00', r: '00' } });
  assert.equal(
    text,
    `authA${Buffer.from(JSON.stringify(bat)).toString('base64').replaceAll('+', '-').replaceAll('/', '_')}`,
  );
  assert.deepEqual(await core.decodeBat(text.replaceAll('=', '')), bat);
});

test('an invalid endpoint spoils no other, and patterns can be turned off', async () => {
  const endpoints = [null, { method: 'POST', path: '(' }, { method: 'post', path: '^/v1/(mint|melt)/.*' }];
  const request = { endpoints, method: 'POST', path: '/v1/melt/bolt11?x=1' };
  assert.deepEqual(
    [await core.matchEndpoint(request), await core.matchEndpoint({ ...request, patterns: false })],
    [true, false],
  );
});

test('no argument gives an unnamed error or stops the core', async () => {
  const outputs = await core.blind({ keysetId: ids[0], amounts: [1] });
  const signatures = outputs.map(sign);
  const proofs = await core.unblind({ outputs, signatures, keys });
  const valid = {
    blind: { keysetId: ids[0], amounts: [1], seed, counter: 0 },
    unblind: { outputs, signatures, keys, requireDleq: true },
    encodeBat: proofs[0],
    quoteKey: { seed, counter: 0 },
    signQuote: { privkey: hex(mintKey), quote: 'q', outputs, format: 'v1' },
    linkingKey: { seed, mint: 'mint.example' },
    matchEndpoint: { endpoints: [], method: 'GET', path: '/' },
    encodeToken: { mint: 'https://mint.example', unit: 'sat', memo: '', proofs },
    decodeToken: {},
    decodeBat: {},
    seedFromMnemonic: {},
  };
  const cycle = {};
  cycle.self = cycle;
  const odd = [
    undefined,
    null,
    0,
    -1,
    1.5,
    2 ** 31,
    2n ** 70n,
    '',
    '00'.repeat(32),
    'ff'.repeat(33),
    [],
    [null],
    [{}],
    {},
    cycle,
    new Uint8Array(3),
    () => {},
  ];
  let refusals = 0;
  for (const [method, argument] of Object.entries(valid)) {
    for (const value of odd) {
      for (const given of [value, ...Object.keys(argument).map((name) => ({ ...argument, [name]: value }))]) {
        await core[method](given).catch((error) => {
          refusals++;
          assert.equal(error.name, 'NutveilError', `${method}: ${error.message}`);
          assert.match(error.code, /^(invalid-|limit-exceeded)/, `${method}: ${error.message}`);
        });
      }
    }
  }
  assert.ok(refusals > 400);
  assert.deepEqual(await core.unblind(valid.unblind), proofs);
});

test('a batch may hold 10,000 outputs, and a closed core says so', async () => {
  const own = await loadCore();
  assert.equal((await own.blind({ keysetId: ids[1], amounts: Array(10_000).fill(1) })).length, 10_000);
  await refused(own.blind({ keysetId: ids[1], amounts: Array(10_001).fill(1) }), 'limit-exceeded');
  await own.close();
  await refused(own.quoteKey({ seed, counter: 0 }), 'closed');
});
