// Receivers, mints and clocks that work against a lock. hostile-payers.test.js has the payers.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { clock, DAY, HOUR, MINUTE } from '../../support/clock.js';
import { aliceAndBob, HASH, handMade, joined, keyOf, PREIMAGE } from '../../support/locks.js';
import { abortInFlight, SWAP } from '../../support/mishaps.js';
import { audit, core, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();
const SIG_ALL = ['sigflag', 'SIG_ALL'];

test('a receiver cannot hide the preimage in a witness that only the mint reads', async (t) => {
  const { mint, alice } = await aliceAndBob(node, t);
  const short = '5a'.repeat(31);
  const shortHash = createHash('sha256').update(Buffer.from(short, 'hex')).digest('hex');
  for (const [witness, hash = HASH, expected = PREIMAGE] of [
    [`{"preimage":"${PREIMAGE}","Preimage":"00"}`],
    [`{"preimage":"${PREIMAGE}","PREIMAGE":5}`],
    [`{"a":NaN,"b":"\\"","preimage":"\\u0035${PREIMAGE.slice(1).toUpperCase()}"}`],
    [`{"a":${'['.repeat(70)}${']'.repeat(70)},"preimage":"${PREIMAGE}"}`],
    [`{"preimage":"${short}\\t "}`, shortHash, short],
  ]) {
    const { id, token } = await alice.send(4, { lock: { hash } });
    await mint.spend((await core.decodeToken(token)).proofs.map((proof) => ({ ...proof, witness })));
    const [{ state, preimage }] = await alice.resume({ id });
    assert.deepEqual([state, preimage], ['done', expected], witness);
  }
});

test('locked outputs are kept while a copy of their swap can land, though another is refused', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const lock = { to: await bob.receivingKey() };
  const first = await abortInFlight(mint, SWAP, (options) => alice.send(21, { lock, ...options }));
  const body = { code: 10000, detail: 'database is locked' };
  await mint.fault({ path: SWAP, kind: 'reply', status: 400, body });
  await alice.resume();
  await first.release();
  await alice.resume();
  await audit(alice, mint);
});

test('a mint that shows part of a locked swap is not taken to have run none of it', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const lock = { to: await bob.receivingKey() };
  const first = await abortInFlight(mint, SWAP, (options) => alice.send(255, { lock, ...options }));
  await first.release();
  await mint.fault({ path: '/v1/restore', kind: 'partial-restore', when: 'after', times: 5 });
  const nothing = { outputs: [], signatures: [] };
  await mint.fault({ path: '/v1/restore', kind: 'reply', status: 200, body: nothing });
  for (let i = 0; i < 7; i++) await alice.resume();
  assert.equal((await requestsTo(mint, SWAP)).length, 1);
  assert.deepEqual(await alice.balance(), balance(745));
  assert.equal((await bob.receive((await alice.history())[0].token)).amount, 255n);
});

test('SIG_ALL is not relied on at a Nutshell that lets anyone melt it, but is still received', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t, { profile: 'nutshell-legacy' });
  const to = await bob.receivingKey();
  await refused(alice.send(8, { lock: { to, signAll: true } }), 'unsupported', /SIG_ALL/);
  const token = await handMade(mint, 8, to, [SIG_ALL]);
  assert.equal((await bob.receive(token)).amount, 8n);
  assert.equal((await requestsTo(mint, SWAP)).length, 1);
});

test('a refusal of its outputs does not make a SIG_ALL swap sign the old message', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t, { profile: 'nutshell' });
  const { token } = await alice.send(8, { lock: { to: await bob.receivingKey(), signAll: true } });
  const body = { code: 11004, detail: 'outputs are pending' };
  await mint.fault({ path: SWAP, kind: 'reply', status: 400, body });
  assert.equal((await bob.receive(token)).amount, 8n);
});

test('a fast clock does not keep a wallet from signing for what it thinks is open to anyone', async (t) => {
  const { mint, bob, profile } = await aliceAndBob(node, t);
  const locktime = ['locktime', String(Math.floor((Date.now() + HOUR) / 1000))];
  const token = await handMade(mint, 8, await bob.receivingKey(), [locktime]);
  const foreign = await handMade(mint, 4, keyOf('other').pubkey, [locktime]);
  profile.setClockError(2 * HOUR);
  await mint.fault({
    path: '/v1/info',
    kind: 'patch',
    when: 'after',
    patch: { time: null },
    times: Infinity,
  });
  assert.equal((await bob.receive(token)).amount, 8n);
  await clock.jump(2 * HOUR);
  assert.equal((await bob.receive(foreign)).amount, 4n);
});

test('a refund is left time before its keyset expires', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const expiry = Math.floor((Date.now() + 90 * DAY) / 1000) * 1000;
  await mint.rotateKeyset({ finalExpiry: expiry / 1000 });
  const to = await bob.receivingKey();
  await alice.send(1, { lock: { to, until: expiry - DAY } });
  await refused(alice.send(8, { lock: { to, until: expiry - MINUTE } }), 'unsupported', /expires/);
});

test('a lock that is not worth its fee does not hold up the rest of a token', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t, { feePpk: 100 });
  const to = await bob.receivingKey();
  for (const [dust, rest] of [
    [[], [SIG_ALL]],
    [[SIG_ALL], []],
  ]) {
    const token = await joined(await handMade(mint, 1, to, dust), await handMade(mint, 64, to, rest));
    const { state, amount } = await bob.receive(token);
    assert.deepEqual([state, amount], ['done', 63n]);
  }
});

test('one token cannot cost a request for each of its proofs', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t);
  const to = await bob.receivingKey();
  const parts = [];
  for (let i = 0; i < 21; i++) parts.push(await handMade(mint, 1, to, [SIG_ALL, ['n', `${i}`]]));
  await refused(bob.receive(await joined(...parts)), 'limit-exceeded', /20 requests/);
  assert.equal((await bob.receive(await joined(...parts.slice(1)))).amount, 20n);
});

test('a plain token is received whatever it has for an ephemeral key', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t);
  for (const p2pk_e of ['none', 5, null, {}]) {
    const proofs = (await mint.issueToken({ amount: 4 })).map((proof) => ({ ...proof, amount: 4, p2pk_e }));
    const json = JSON.stringify({ token: [{ mint: mint.url, proofs }] });
    assert.equal((await bob.receive(`cashuA${Buffer.from(json).toString('base64url')}`)).amount, 4n);
  }
});

test('a refused witness is not blamed on a quote', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t, { profile: 'cdk' });
  const token = await handMade(mint, 8, await bob.receivingKey());
  const body = { code: 20008, detail: 'Signature missing or invalid' };
  await mint.fault({ path: SWAP, kind: 'reply', status: 400, body });
  await refused(bob.receive(token), 'token-locked', /refused what opens/);
});
