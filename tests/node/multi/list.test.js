// The list of mints never hides money.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { clock, MINUTE } from '../../support/clock.js';
import { whileHeld } from '../../support/mishaps.js';
import { core, fund, tokenFrom } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { devMint, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';

const node = useNode();
const shows = (all, mints, amounts) =>
  eventually(async () => assert.deepEqual(await held(all, mints), amounts), 5000);

for (const way of ['receives', 'reclaims']) {
  test(`a removed mint is back once a Wallet that was open all along ${way} there`, async (t) => {
    const { mints, all, profile } = await setUpMints(node, t, [{ funds: 8 }]);
    const single = await profile.wallet({ mint: mints[0].url, background: false });
    const [first, second] = [await single.send(4), await single.send(4)];
    await all.removeMint(mints[0].url);
    await mints[0].spend((await core.decodeToken(first.token)).proofs);
    await single.resume();
    assert.deepEqual(await all.mints(), []);

    await (way === 'receives' ? single.receive(await tokenFrom(mints[0], 4)) : single.reclaim(second.id));
    await shows(all, mints, [4]);
    await single.send(4);
    await all.removeMint(mints[0].url);
    assert.deepEqual(await all.mints(), []);
  });
}

test('a mint that a Wallet opens later is in the balance', async (t) => {
  const { all, profile } = await setUpMints(node, t, [{}]);
  const mint = await devMint(t, { keySeed: 'later' });
  await (await profile.wallet({ mint: mint.url })).receive(await tokenFrom(mint, 21));
  await shows(all, [mint], [21]);
});

test('a transfer stays one entry when the mint that it has emptied is removed', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 101, feeReserve: 1 }, {}]);
  const [from, to] = mints.map(({ url }) => url);
  await mints[1].fault({ path: '/v1/mint/quote/bolt11/', kind: 'drop', times: Infinity });
  assert.equal((await refused(all.transfer({ from, to, amount: 100 }), 'network-error')).pending, true);
  await all.removeMint(from);
  const told = async () => (await all.history()).map(({ kind, state, mint }) => [kind, state, mint]);
  assert.deepEqual(await told(), [['transfer', 'pending', from]]);
  await mints[1].clearFaults();
  await (await all.wallet(to)).resume();
  assert.deepEqual(await told(), [['transfer', 'done', from]]);
});

test('a mint moves and moves back under a payment, which ends once', async (t) => {
  const { mints, all, profile } = await setUpMints(node, t, [{ funds: 1000 }, {}]);
  const [from, to] = mints.map(({ url }) => url);
  const [tab, moved] = [await profile.multi(), await mints[0].alias()];
  const transfer = () => all.transfer({ from, to, amount: 100 });
  const { call, release } = await whileHeld(mints[0], '/v1/melt/bolt11', transfer);
  const stopped = refused(call, 'closed');
  await tab.moveMint(from, moved);
  assert.equal((await stopped).pending, true);
  await release();
  const { token } = await (await all.wallet(from)).send(7);
  await all.moveMint(moved, from);
  await tab.receive(token);
  await clock.pass(15 * MINUTE);
  assert.deepEqual([await held(all, mints), await held(tab, mints)], Array(2).fill([899, 100]));
});

for (const name of ['database-v1', 'database-v1-sealed', 'database-v2', 'database-v2-sealed']) {
  test(`${name} opens in a MultiMintWallet`, async (t) => {
    const path = new URL(`../../fixtures/${name}.json`, import.meta.url);
    const { records, password, mint, expected } = JSON.parse(readFileSync(path));
    const profile = await node.profile(t);
    profile.setOffline(true);
    await profile.database().commit(new Map(Object.entries(records)), new Map());
    const all = await profile.multi({ password, background: false });
    const { available, pending } = (await all.balance()).sat.mints[mint];
    assert.deepEqual({ available: `${available}`, pending: `${pending}` }, expected.balance);
    const ids = (history) => history.map(({ id }) => id);
    assert.deepEqual(ids(await all.history()), ids(expected.history));
    assert.equal(await (await all.wallet(mint)).auth.bats.count(), expected.bats);
  });
}

test('the login and the BATs follow a move, and the new URL gets neither before it has passed', async (t) => {
  const { mint, provider } = await protectedMint(t, { keySeed: 'guarded' });
  const all = await (await node.profile(t)).multi({ background: false, password: 'secret' });
  const before = await all.addMint(mint.url);
  await logIn(before.auth, provider);
  await fund(before, mint, 64);
  const [bats, moved] = [await before.auth.bats.count(), await mint.alias()];
  const stranger = await devMint(t, { keySeed: 'stranger' });
  await refused(all.moveMint(mint.url, stranger.url), 'wrong-mint');
  assert.doesNotMatch(JSON.stringify(await stranger.log()), /-auth/);
  await mint.closeUrl(mint.url);
  await all.moveMint(mint.url, moved);
  const after = await (await all.reload()).wallet(moved);
  assert.deepEqual([after.auth.status, await after.auth.bats.count()], ['ready', bats]);
  await fund(after, mint, 1);
  assert.equal((await after.balance()).available, 65n);
  assert.ok((await after.auth.bats.count()) < bats);
});
