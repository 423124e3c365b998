import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { aliceAndBob, HASH, handMade, joined, keyOf, PREIMAGE } from '../../support/locks.js';
import { core } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();
const offline = { offline: true };

test('inspect tells what a token is, and asks nobody', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const [to, until, refund] = [await bob.receivingKey(), 4_000_000_000_000, keyOf('refund').pubkey];
  const { token } = await alice.send(21, { memo: 'Rent', lock: { to, hash: HASH, until, refund } });
  const { token: bare } = await alice.send(4, { dleq: false });
  await mint.clearLog();

  assert.deepEqual(await bob.inspect(`cashu:${token}`, { preimage: PREIMAGE }), {
    mint: mint.url,
    unit: 'sat',
    amount: 21n,
    memo: 'Rent',
    lock: {
      to: [to],
      required: 1,
      hash: HASH,
      until,
      refund: [refund],
      refundRequired: 1,
      blind: false,
      signAll: false,
      mixed: false,
    },
    verified: true,
    redeemable: true,
    error: undefined,
  });
  const verdict = async (text) => {
    const { verified, redeemable, error } = await bob.inspect(text);
    return [verified, redeemable, error?.code];
  };
  const decoded = await core.decodeToken(token);
  const forged = { ...decoded, proofs: [{ ...decoded.proofs[0], amount: 64n }] };
  assert.deepEqual(await verdict(token), [true, false, 'token-locked']);
  assert.deepEqual(await verdict(bare), [false, true, undefined]);
  assert.deepEqual(await verdict(await core.encodeToken(forged)), [false, false, 'invalid-dleq']);
  const foreign = await core.encodeToken({ ...decoded, mint: 'https://other.example' });
  assert.deepEqual(await verdict(foreign), [false, false, 'wrong-mint']);
  assert.deepEqual([await mint.log(), await bob.history()], [[], []]);
});

test('a token that is taken offline is pending, and is claimed once the mint can be reached', async (t) => {
  const { mint, alice, bob, profile } = await aliceAndBob(node, t, { feePpk: 100 });
  const given = keyOf('given');
  const tokens = [];
  for (const lock of [
    { to: await bob.receivingKey(), blind: true, signAll: true },
    { to: given.pubkey, until: Date.now() + 2 * DAY },
  ])
    tokens.push((await alice.send(21, { lock })).token);
  await mint.clearLog();
  for (const token of tokens) {
    const { state, waitingFor, amount } = await bob.receive(token, { ...offline, keys: [given.secret] });
    assert.deepEqual([state, waitingFor, amount], ['pending', 'mint', 20n]);
  }
  assert.deepEqual([await bob.balance(), await mint.log()], [balance(0, 40), []]);

  profile.setOffline(true);
  const later = await bob.reload({ background: true });
  await clock.pass(HOUR);
  await mint.rotateKeyset();
  assert.deepEqual(await later.balance(), balance(0, 40));
  profile.setOffline(false);
  await eventually(async () => assert.deepEqual(await later.balance(), balance(40)), HOUR);
});

test('offline, nothing is taken that someone else could still spend', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const [to, other] = [await bob.receivingKey(), keyOf('other')];
  const send = async (lock, options) => (await alice.send(5, { lock, ...options })).token;
  const cases = [
    [await send(undefined), 'token-locked', /sender can still spend/],
    [await send({ hash: HASH }), 'token-locked', /sender can still spend/],
    [await joined(await send({ to }), await send(undefined)), 'token-locked', /sender can still spend/],
    [await send({ to: other.pubkey }), 'token-locked', /lacks/],
    [await send({ to: [to, other.pubkey] }), 'token-locked', /alone/],
    [await send({ to, until: Date.now() + 23 * HOUR }), 'token-locked', /less than a day/],
    [await send({ to }, { dleq: false }), 'invalid-dleq', /no DLEQ proof/],
  ];
  await mint.rotateKeyset();
  cases.push([await send({ to }), 'unknown-keyset', /not stored/]);
  await mint.clearLog();
  for (const [token, code, message] of cases)
    await refused(bob.receive(token, { ...offline, preimage: PREIMAGE }), code, message);
  assert.deepEqual([await mint.log(), await bob.history()], [[], []]);
});

test('offline, SIG_ALL is not trusted at a mint that may not enforce it', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t, { profile: 'nutshell-legacy' });
  const token = await handMade(mint, 4, await bob.receivingKey(), [['sigflag', 'SIG_ALL']]);
  await refused(bob.receive(token, offline), 'token-locked', /may not enforce SIG_ALL/);
  assert.equal((await bob.receive(token)).amount, 4n);
});

test('no proof is taken twice, however it is grouped, and in whichever tab', async (t) => {
  const { alice, bob, profile } = await aliceAndBob(node, t);
  const lock = { to: await bob.receivingKey() };
  const [one, two, online] = await Promise.all(
    [3, 4, 8].map(async (amount) => (await alice.send(amount, { lock })).token),
  );
  const tab = await profile.wallet(bob.options);
  const both = await Promise.allSettled([bob, tab].map((wallet) => wallet.receive(one, offline)));
  assert.deepEqual(both.map(({ reason }) => reason?.code).sort(), ['token-spent', undefined]);

  const whole = await core.decodeToken(one);
  const part = await core.encodeToken({ ...whole, proofs: whole.proofs.slice(1) });
  await bob.receive(online);
  for (const token of [part, await joined(two, part), online])
    await refused(bob.receive(token, offline), 'token-spent');
  await refused(bob.receive(part), 'token-spent');
  await bob.resume();
  await refused(bob.receive(one, offline), 'token-spent');
  assert.deepEqual(await bob.balance(), balance(11));
});

test('a claim under SIG_ALL that is refused for a while gets back to the message that the mint takes', async (t) => {
  for (const times of [1, 2, 3, 4]) {
    const { mint, alice, bob } = await aliceAndBob(node, t);
    const { token } = await alice.send(21, { lock: { to: await bob.receivingKey(), signAll: true } });
    await bob.receive(token, offline);
    await mint.fault({
      path: '/v1/swap',
      kind: 'reply',
      status: 400,
      body: { code: 99999, detail: 'Busy' },
      times,
    });
    await bob.resume();
    await bob.resume();
    assert.deepEqual(await bob.balance(), balance(21));
  }
});
