import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, HOUR } from '../../support/clock.js';
import { aliceAndBob, HASH, joined, keyOf, PREIMAGE } from '../../support/locks.js';
import { abortInFlight, SWAP } from '../../support/mishaps.js';
import { audit, core, dump, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();
const variants = [{}, { blind: true }, { signAll: true }, { blind: true, signAll: true }];

for (const profile of ['nutshell', 'nutshell-legacy', 'cdk']) {
  test(`each kind of lock opens for its receiver alone, and for its sender in time: ${profile}`, async (t) => {
    const { mint, alice, bob } = await aliceAndBob(node, t, { profile, feePpk: 100 });
    const to = await bob.receivingKey();
    const enforced = variants.filter(({ signAll }) => !signAll || profile !== 'nutshell-legacy');
    const kinds = enforced.flatMap((variant) => [
      { to, ...variant },
      { to, hash: HASH, ...variant },
    ]);
    const until = Date.now() + HOUR;
    const unclaimed = [];
    for (const lock of kinds) {
      const sent = await alice.send(7, { lock, includeFee: true });
      await refused(alice.receive(sent.token, { preimage: PREIMAGE }), 'token-locked', /lacks/);
      await refused(alice.reclaim(sent.id), 'token-locked', /never/);
      assert.equal((await bob.receive(sent.token, { preimage: PREIMAGE })).amount, 7n);
      const [{ state, preimage }] = await alice.resume({ id: sent.id });
      assert.deepEqual([state, preimage], ['done', lock.hash && PREIMAGE]);
      unclaimed.push(await alice.send(7, { lock: { ...lock, until } }));
    }
    const when = new Date(Math.ceil(until / 1000) * 1000).toISOString().slice(0, 19);
    await refused(alice.reclaim(unclaimed[0].id), 'token-locked', new RegExp(when));
    const eitherWay = await alice.send(7, { lock: { hash: HASH, until } });
    await clock.jump(until - Date.now());
    for (const { id } of unclaimed) assert.equal((await alice.reclaim(id)).amount, 6n);
    assert.equal((await alice.receive(eitherWay.token, { preimage: PREIMAGE })).amount, 6n);
    const swaps = await requestsTo(mint, '/v1/swap');
    assert.deepEqual(new Set(swaps.map(({ status }) => status)), new Set([200]));
    assert.doesNotMatch(JSON.stringify(swaps), /p2pk_e/);
  });
}

test('a lock that cannot be right is refused before any swap', async (t) => {
  const { mint, alice } = await aliceAndBob(node, t, { feePpk: 100 });
  const { pubkey: to } = keyOf('Carol');
  const eight = Array.from({ length: 8 }, (_, i) => keyOf(`${i}`).pubkey);
  for (const [lock, code, message] of [
    [null, 'invalid-argument', /object/],
    [to, 'invalid-argument', /object/],
    [{}, 'invalid-argument', /needs `to`/],
    [{ to, locktime: 5 }, 'invalid-argument', /unknown field "locktime"/],
    [{ to: to.slice(0, -4) }, 'invalid-argument', /lock.to must be a public key/],
    [{ to, required: 0 }, 'invalid-argument', /lock.required/],
    [{ to, required: 2 }, 'invalid-argument', /lock.required/],
    [{ to, signAll: 'no' }, 'invalid-argument', /true or false/],
    [{ to, until: Date.now() / 1000 + 3600 }, 'invalid-argument', /milliseconds/],
    [{ to, until: new Date(Number.NaN) }, 'invalid-argument', /lock.until/],
    [{ to: eight, required: 8 }, 'limit-exceeded', /witness/],
  ]) {
    await refused(alice.previewSend(8, { lock }), code, message);
    await refused(alice.send(8, { lock }), code, message);
  }
  await refused(alice.send(1, { lock: { to } }), 'fee-exceeds-amount');
  await mint.configure({ locks: false });
  await clock.jump(HOUR);
  await refused(alice.send(8, { lock: { to } }), 'unsupported', /NUT-11/);
  assert.deepEqual(await requestsTo(mint, '/v1/swap'), []);
  assert.equal((await alice.history()).length, 1);
});

test('m of n opens with the seed, given keys and signers, and says what is missing', async (t) => {
  for (const signAll of [false, true]) {
    const { alice, bob } = await aliceAndBob(node, t);
    const [given, signer, absent] = ['given', 'signer', 'absent'].map(keyOf);
    const to = [absent.pubkey, given.pubkey.slice(2), signer.pubkey, await bob.receivingKey()];
    const { token } = await alice.send(7, { lock: { to, required: 3, signAll } });
    const keys = [given.secret];
    await refused(bob.receive(token, { keys }), 'token-locked', /3 signatures, and this wallet can give 2/);
    const liar = { pubkey: signer.pubkey, sign: absent.sign };
    await refused(bob.receive(token, { keys, signers: [liar] }), 'token-locked', /BIP-340/);
    const unwilling = { pubkey: signer.pubkey, sign: () => Promise.reject(new Error(given.secret)) };
    await refused(bob.receive(token, { keys, signers: [unwilling] }), 'token-locked', /^signers\[0\] failed/);
    assert.deepEqual(await bob.history(), []);

    assert.equal((await bob.receive(token, { keys, signers: [signer] })).amount, 7n);
    assert.equal(signer.signed.length, signAll ? 1 : 3);
  }
});

test('a given key is never stored, and a receive that was cut short ends without it', async (t) => {
  for (const signAll of [false, true]) {
    const { mint, alice, bob } = await aliceAndBob(node, t);
    const { pubkey, secret } = keyOf('given');
    const { token } = await alice.send(7, { lock: { to: pubkey, signAll } });
    const first = await abortInFlight(mint, SWAP, (options) =>
      bob.receive(token, { keys: secret, ...options }),
    );
    assert.ok(!JSON.stringify(await dump(bob.page)).includes(secret));
    const [{ token: shown }] = await bob.history();
    assert.ok((await core.decodeToken(shown)).proofs.every(({ witness }) => !witness));
    const [{ state }] = await (await bob.reload()).resume({ id: first.id });
    assert.equal(state, 'done');
    await first.release();
  }
});

test('a new device receives on any key that the seed gave out, and refunds its locks', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const keys = [await bob.receivingKey()];
  for (let i = 0; i < 60; i++) keys.push(await bob.receivingKey({ fresh: true }));
  assert.deepEqual([new Set(keys).size, await bob.receivingKey()], [61, keys[60]]);
  const again = async (wallet) =>
    (await node.profile(t)).wallet({ mint: mint.url, mnemonic: await wallet.exportMnemonic() });

  const newBob = await again(bob);
  for (const lock of [{ to: keys[40] }, { to: keys[60], blind: true }])
    assert.equal((await newBob.receive((await alice.send(5, { lock })).token)).amount, 5n);
  assert.ok(!keys.includes(await newBob.receivingKey({ fresh: true })));

  const { token } = await alice.send(5, { lock: { to: keys[0], until: new Date(Date.now() + HOUR) } });
  await clock.jump(2 * HOUR);
  assert.equal((await (await again(alice)).receive(token)).amount, 5n);
});

test('a token of plain proofs and several locks under SIG_ALL is received whole', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t, { profile: 'cdk' });
  const tokens = [];
  for (const signAll of [true, false, true])
    tokens.push(
      (await alice.send(3, { lock: { to: await bob.receivingKey({ fresh: true }), signAll } })).token,
    );
  const token = await joined(...tokens, (await alice.send(3)).token);
  assert.deepEqual((await bob.inspect(token)).lock.mixed, true);
  assert.equal((await bob.receive(token)).amount, 12n);
});

test('a locked send whose swap beats its cancelling keeps its token', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const lock = { to: await bob.receivingKey(), blind: true };
  const first = await abortInFlight(mint, SWAP, (options) => alice.send(21, { lock, ...options }));
  await first.release();
  const { waitingFor, token } = await (await alice.reload()).reclaim(first.id);
  assert.equal(waitingFor, 'redemption');
  assert.equal((await bob.receive(token)).amount, 21n);
});

test('a refund that loses to the receiver learns the preimage', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const sent = await alice.send(21, { lock: { hash: HASH, until: Date.now() + HOUR } });
  await clock.jump(2 * HOUR);
  await refused(bob.receive(sent.token), 'token-locked', /Pass its preimage/);
  await refused(bob.receive(sent.token, { preimage: HASH }), 'token-locked', /not that of the hash/);
  await bob.receive(sent.token, { preimage: PREIMAGE });
  await refused(alice.reclaim(sent.id), 'token-spent');
  const { state, preimage } = (await alice.history()).find(({ id }) => id === sent.id);
  assert.deepEqual([state, preimage], ['done', PREIMAGE]);
});

test('locked outputs leave no gap for a restore to stop at', async (t) => {
  const { mint, alice } = await aliceAndBob(node, t);
  for (let i = 0; i < 6; i++) await alice.send(127, { lock: { hash: HASH } });
  await audit(alice, mint);
  const twin = await (await node.profile(t)).wallet({ ...alice.options });
  assert.deepEqual(await twin.restore({ gap: 1 }), balance(1000 - 6 * 127));
});
