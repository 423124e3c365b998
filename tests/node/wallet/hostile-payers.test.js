// Payers who want a locked token counted twice, or counted and still theirs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { aliceAndBob, handMade, joined, keyOf, tokenWith } from '../../support/locks.js';
import { core, fund } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, logIn, protectedMint, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();
const offline = { offline: true };
const secretFor = (data, nonce) => JSON.stringify(['P2PK', { nonce, data }]);
const expiring = (time) => [['locktime', String(Math.floor(time / 1000))]];

test('a token that was accepted offline is not reported again when it is shown online', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t);
  const token = await handMade(mint, 8, await bob.receivingKey());
  const { id } = await bob.receive(token, offline);
  await refused(bob.receive(token), 'token-spent');
  await bob.resume({ id });
  assert.deepEqual(await bob.balance(), balance(8));
});

test('a secret is good once for the whole seed, since its signature holds at any mint', async (t) => {
  const { mint, bob, profile } = await aliceAndBob(node, t, { units: ['sat', 'usd'] });
  const other = await devMint(t);
  const elsewhere = await profile.wallet({ ...bob.options, mint: other.url });
  const dollars = await profile.wallet({ ...bob.options, unit: 'usd' });
  const to = await bob.receivingKey();
  const [first, second, third] = ['1', '2', '3'].map((nonce) => secretFor(to, nonce));

  await elsewhere.receive(await tokenWith(other, 1, first));
  await refused(bob.receive(await tokenWith(mint, 64, first), offline), 'token-spent');
  await dollars.receive(await tokenWith(mint, 1, second, 'usd'));
  await refused(bob.receive(await tokenWith(mint, 64, second), offline), 'token-spent');

  await bob.receive(await tokenWith(mint, 64, third), offline);
  const lure = await tokenWith(other, 1, third);
  await refused(elsewhere.receive(lure), 'token-spent');
  assert.equal((await elsewhere.inspect(lure)).redeemable, false);
});

test('a receive that is given up does not make its proofs new again', async (t) => {
  const { mint, provider } = await protectedMint(t);
  const bob = await (await node.profile(t)).wallet({ mint: mint.url, background: false });
  await logIn(bob.auth, provider);
  const to = await bob.receivingKey();
  const [paid, extra, accepted] = await Promise.all([64, 1, 8].map((amount) => handMade(mint, amount, to)));
  await bob.receive(paid);
  await bob.auth.logout();
  const { operationId } = await refused(bob.receive(await joined(paid, extra)), 'login-required');
  await bob.reclaim(operationId);
  await refused(bob.receive(paid, offline), 'token-spent');

  await bob.reclaim((await bob.receive(accepted, offline)).id);
  await refused(bob.receive(accepted, offline), 'token-spent');
  await logIn(bob.auth, provider);
  assert.equal((await bob.receive(accepted)).amount, 8n);
});

test('offline, only what one request claims is taken, so that the amount is what arrives', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t, { feePpk: 100, maxItems: 20, publishMaxItems: true });
  const to = await bob.receivingKey();
  const dust = await handMade(mint, 1, to, [['sigflag', 'SIG_ALL']]);
  const many = await Promise.all(Array.from({ length: 21 }, () => handMade(mint, 2, to)));
  for (const token of [await joined(dust, many[0]), await joined(...many)])
    await refused(bob.receive(token, offline), 'token-locked', /one request/);
  assert.equal((await bob.receive(await joined(...many.slice(1)), offline)).amount, 38n);
  await bob.resume();
  assert.deepEqual(await bob.balance(), balance(38));
});

test('offline, a locktime is judged by the latest of all that is known of the time', async (t) => {
  const { mint, bob, profile } = await aliceAndBob(node, t);
  const to = await bob.receivingKey();
  const refusesOpenLock = async () =>
    refused(
      bob.receive(await handMade(mint, 8, to, expiring(Date.now() + HOUR)), offline),
      'token-locked',
      /less than a day/,
    );
  profile.setClockError(5 * DAY);
  await fund(bob, mint, 1);
  profile.setClockError(0);
  await clock.jump(2 * DAY);
  await refusesOpenLock();

  await fund(bob, mint, 1);
  profile.setClockError(-400 * DAY);
  await refusesOpenLock();
});

test('inspect shows no lock that holds for only part of a token, or at only some mints', async (t) => {
  const { mint, bob } = await aliceAndBob(node, t);
  const [arbiter, payer] = ['arbiter', 'payer'].map((name) => keyOf(name).pubkey);
  // cdk takes this for a plain secret.
  const unenforced = await bob.inspect(await tokenWith(mint, 64, secretFor(arbiter, undefined)));
  assert.deepEqual([unenforced.lock.mixed, unenforced.lock.to], [true, []]);

  const parts = await core.decodeToken(
    await joined(await handMade(mint, 1, arbiter), await handMade(mint, 64, payer)),
  );
  const proofs = parts.proofs.map((proof) => ({ ...proof, p2pk_e: payer }));
  const { lock } = await bob.inspect(await core.encodeToken({ ...parts, proofs }));
  assert.deepEqual([lock.blind, lock.to], [true, ['']]);
});
