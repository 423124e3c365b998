import assert from 'node:assert/strict';
import { test } from 'node:test';
import { core, fund, MNEMONIC, tokenFrom } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { devMint, devMints, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();

test('a database that Wallets have made shows its mints, by unit and mint, without the network', async (t) => {
  const [a, b] = await devMints(t, [{ units: ['sat', 'usd'] }, {}]);
  const profile = await node.profile(t);
  for (const [mint, unit, amount] of [
    [a, 'sat', 10],
    [b, 'sat', 20],
    [a, 'usd', 30],
  ]) {
    const wallet = await profile.wallet({ mint: mint.url, unit, password: 'secret' });
    await wallet.receive(await tokenFrom(mint, { amount, unit }));
    await wallet.close();
  }
  profile.setOffline(true);
  const all = await profile.multi({ password: 'secret' });
  assert.deepEqual(await all.balance(), {
    sat: { ...balance(30), mints: { [a.url]: balance(10), [b.url]: balance(20) } },
    usd: { ...balance(30), mints: { [a.url]: balance(30) } },
  });
  const mints = await all.mints();
  assert.deepEqual(
    mints.find(({ url }) => url === a.url),
    { url: a.url, units: ['sat', 'usd'], name: 'Nutveil dev mint' },
  );
  const [newest] = await all.history({ limit: 1 });
  const history = [newest, ...(await all.history({ before: newest.id }))];
  assert.deepEqual(
    history.map(({ mint, unit }) => [mint, unit]),
    [
      [a.url, 'usd'],
      [b.url, 'sat'],
      [a.url, 'sat'],
    ],
  );
});

test('a token of an unknown mint names it and does not contact it', async (t) => {
  const { all, profile } = await setUpMints(node, t, [{}]);
  const stranger = await devMint(t, { keySeed: 'stranger', units: ['sat', 'usd'] });
  const token = await tokenFrom(stranger, 21);
  assert.equal((await refused(all.receive(token), 'unknown-mint')).mint, stranger.url);
  const hostile = await core.encodeToken({ ...(await core.decodeToken(token)), mint: 'javascript:alert(1)' });
  await refused(all.receive(hostile), 'unknown-mint');
  await refused(all.wallet(stranger.url), 'unknown-mint');
  await refused(all.addMint(stranger.url, { unit: 'eur' }), 'unsupported');
  await stranger.clearLog();
  await refused(all.receive(token), 'unknown-mint');
  assert.deepEqual(await stranger.log(), []);

  const tab = await profile.multi({ background: false });
  const events = [];
  for (const name of ['mints', 'balance', 'operation']) tab.on(name, (value) => events.push([name, value]));
  const last = (name) => events.findLast(([kind]) => kind === name)[1];
  await all.addMint(stranger.url);
  await eventually(() => assert.equal(last('mints').length, 2));
  assert.equal((await all.receive(token)).mint, stranger.url);
  await eventually(() =>
    assert.deepEqual([last('balance').sat.available, last('operation').state], [21n, 'done']),
  );
  assert.equal((await all.receive(await tokenFrom(stranger, { amount: 3, unit: 'usd' }))).unit, 'usd');
});

test("what another tab did before a mint's wallet opened here is told as a new balance", async (t) => {
  const {
    mints: [mint],
    profile,
    all,
  } = await setUpMints(node, t, [{}]);
  let auth = { services: 'not a list' };
  const tab = await profile.multi({ background: false, auth: () => auth });
  await refused(tab.wallet(mint.url), 'invalid-argument');
  const heard = [];
  tab.on('balance', ({ sat }) => heard.push(sat.available));
  await all.receive(await tokenFrom(mint, 21));
  auth = {};
  await tab.wallet(mint.url);
  await eventually(() => assert.equal(heard.at(-1), 21n));
});

test('each mint has its own login, and one that is down holds up no other', async (t) => {
  const {
    mints: [open, down],
    all,
  } = await setUpMints(node, t, [{ funds: 50 }, { funds: 70 }], { mnemonic: MNEMONIC });
  const { mint: guarded, provider } = await protectedMint(t, { keySeed: 'guarded' });
  const wallet = await all.addMint(guarded.url);
  assert.deepEqual(
    [wallet.auth.status, (await all.wallet(open.url)).auth.status],
    ['login-required', 'not-required'],
  );
  await logIn(wallet.auth, provider);
  await fund(wallet, guarded, 9);
  assert.doesNotMatch(JSON.stringify(await open.log()), /-auth/);

  const fresh = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
  for (const { url } of [open, down]) await fresh.addMint(url);
  await down.stop();
  const again = await fresh.reload();
  const results = Object.fromEntries(
    (await again.restore({ gap: 50 })).map((at) => [at.mint, [at.available, at.error?.code]]),
  );
  assert.deepEqual(results, { [open.url]: [50n, undefined], [down.url]: [0n, 'network-error'] });
});

test('a mint that holds money, or may get some, is not removed', async (t) => {
  const {
    mints: [mint],
    all,
    profile,
  } = await setUpMints(node, t, [{ funds: 8 }]);
  const wallet = await all.wallet(mint.url);
  await refused(all.removeMint(mint.url), 'mint-in-use', /holds sat/);
  const quote = await wallet.createMintQuote(4);
  await wallet.send(8);
  await refused(all.removeMint(mint.url), 'mint-in-use', /waits for a payment/);
  await mint.pay(quote.id);
  await wallet.mint(quote.id);
  await wallet.send(4);
  await all.removeMint(mint.url);
  assert.deepEqual([await all.mints(), await all.history(), await all.balance()], [[], [], {}]);
  await refused(wallet.send(1), 'closed');

  await profile.wallet({ mint: mint.url });
  assert.deepEqual([(await all.mints()).length, (await all.history()).length], [1, 4]);
});

test('a mint is followed to a new URL, and tokens with the old one still redeem', async (t) => {
  const {
    mints: [mint, other],
    all,
    profile,
  } = await setUpMints(node, t, [{ funds: 100, keySeed: 'one' }, {}]);
  const { token } = await (await all.wallet(mint.url)).send(21);
  const copy = await devMint(t, { keySeed: 'one' });
  const stranger = await devMint(t, { keySeed: 'two' });
  await refused(all.moveMint(mint.url, copy.url), 'wrong-mint', /cannot show/);
  await refused(all.moveMint(mint.url, stranger.url), 'wrong-mint');
  await refused(all.moveMint(mint.url, other.url), 'wrong-mint', /another mint/);

  const moved = await mint.alias();
  await mint.closeUrl(mint.url);
  await refused(all.addMint(moved), 'keyset-collision');
  await all.moveMint(mint.url, moved);
  assert.equal((await all.receive(token)).mint, moved);
  assert.deepEqual(await held(all, [{ url: moved }]), [100]);
  const single = await profile.wallet({ mint: mint.url });
  assert.deepEqual(
    [single.mintUrl, (await core.decodeToken((await single.send(3)).token)).mint],
    [moved, moved],
  );
});

test('a request takes ecash of any trusted mint, once', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{}, {}]);
  const { id } = await all.createPaymentRequest({ amount: 8 });
  assert.equal((await all.settleRequest(await tokenFrom(mints[1], 8), { id })).mint, mints[1].url);
  await refused(all.settleRequest(await tokenFrom(mints[0], 8), { id }), 'invalid-payment', /single use/);
});
