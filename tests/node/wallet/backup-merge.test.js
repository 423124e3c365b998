// importBackup where the file, the database and the mint each know a different part of the story.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hashToCurve } from '@cashu/cashu-ts';
import { clock, HOUR } from '../../support/clock.js';
import { aliceAndBob } from '../../support/locks.js';
import { abortInFlight, entryOf, quoteFor, SWAP } from '../../support/mishaps.js';
import { audit, core, fund, MNEMONIC, plant, requestsTo, tokenFrom } from '../../support/money.js';
import { setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { payee } from '../../support/payees.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const password = 'correct horse';
const STRANGER = '0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798';

const newDevice = async (t, mint) =>
  (await node.profile(t)).wallet({ mint: mint.url, mnemonic: MNEMONIC, background: false });
const save = (wallet) => wallet.exportBackup({ password });
const load = async (wallet, file) => (await wallet.importBackup(file, { password })).mints[0];

async function loadInOutage(wallet, mint, file) {
  await mint.fault({ path: '/v1/checkstate', kind: 'html', status: 503, times: 3 });
  assert.equal((await load(wallet, file)).error.code, 'mint-unavailable');
}

async function setUpWithoutRestore(t, options) {
  const { mint } = await setUp(node, t, options);
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts: { 9: null } }, times: Infinity });
  const wallet = await newDevice(t, mint);
  await wallet.receive(await tokenFrom(mint, 64));
  return { mint, wallet };
}

test('a second try finds what a request under way has brought below later ecash', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const quote = await wallet.createMintQuote(100);
  await mint.pay(quote.id);
  await abortInFlight(mint, '/v1/mint/bolt11', (options) => wallet.mint(quote.id, options), 'after');
  await fund(wallet, mint, 7);
  const [file, other] = [await save(wallet), await newDevice(t, mint)];
  await loadInOutage(other, mint, file);
  await load(other, file);
  assert.deepEqual(await other.balance(), balance(107));
});

test('an old file is searched from where it ends, though a newer one has raised the counters', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const old = await save(wallet);
  await fund(wallet, mint, 500);
  const other = await newDevice(t, mint);
  await loadInOutage(other, mint, await save(wallet));
  await load(other, old);
  assert.deepEqual(await other.balance(), balance(564));
});

test('without NUT-09, a newer file does not add to what an older one has brought and is spent', async (t) => {
  const { mint, wallet } = await setUpWithoutRestore(t);
  const other = await newDevice(t, mint);
  await load(other, await save(wallet));
  await wallet.melt((await quoteFor(wallet, mint, 40)).id);
  await load(other, await save(wallet));
  assert.deepEqual(await other.balance(), await wallet.balance());
});

test('counts ecash of a keyset that is newer than this database knows', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const other = await newDevice(t, mint);
  await mint.rotateKeyset({});
  await fund(wallet, mint, 100);
  assert.equal((await load(other, await save(wallet))).available, 100n);
});

test('says so when the ecash has expired', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  await mint.rotateKeyset({ finalExpiry: Math.floor((Date.now() + HOUR) / 1000) });
  await fund(wallet, mint, 100);
  const file = await save(wallet);
  await clock.pass(2 * HOUR);
  await mint.rotateKeyset({});
  const other = await newDevice(t, mint);
  const { available, expired, left } = await load(other, file);
  assert.deepEqual([available, expired, left], [0n, 100n, 0n]);
  assert.deepEqual(await other.balance(), { ...balance(0), expired: 100n });
});

test('a locked payment of a request that ran after the backup is not delivered', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  const shop = await payee(t, () => ({}));
  const { request } = await bob.createPaymentRequest({ amount: 21, lock: true, transport: shop.url });
  const { id } = await abortInFlight(mint, SWAP, (options) => alice.payRequest(request, options), 'after');
  const other = await newDevice(t, mint);
  await load(other, await save(alice));
  await other.resume();
  assert.deepEqual([(await entryOf(other, id)).undelivered, shop.seen.length], [true, 0]);
  await other.payRequest(request);
  assert.equal((await bob.settleRequest(shop.seen[0].body)).amount, 21n);
});

test('a locked send is not sent again for the sake of its cached reply', async (t) => {
  const { mint, wallet } = await setUpWithoutRestore(t, { nut19: true });
  const lock = { to: STRANGER };
  await abortInFlight(mint, SWAP, (options) => wallet.send(21, { lock, ...options }));
  const other = await newDevice(t, mint);
  await load(other, await save(wallet));
  assert.deepEqual(await other.balance(), balance(64));
});

test('a reclaim under way in the backup does not leave its token as redeemed', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const { id } = await wallet.send(21);
  await abortInFlight(mint, SWAP, (options) => wallet.reclaim(id, options), 'after');
  const other = await newDevice(t, mint);
  await load(other, await save(wallet));
  await other.resume();
  assert.equal((await entryOf(other, id)).state, 'reclaimed');
  assert.equal((await audit(other, mint)).available, 64n);
});

for (const order of ['old, new', 'old, look, new', 'new, old']) {
  test(`two files agree on what was reclaimed and what was paid: ${order}`, async (t) => {
    const { mint, alice, bob } = await aliceAndBob(node, t);
    const { request } = await bob.createPaymentRequest({ amount: 21 });
    const first = await alice.payRequest(request);
    const invoice = await mint.invoice(40, 'pending');
    const quote = await alice.createMeltQuote(invoice);
    await alice.melt(quote.id);
    const files = { old: await save(alice) };
    await alice.reclaim(first.id);
    const second = await alice.payRequest(request);
    await mint.settle(invoice, 'failed');
    await alice.resume();
    await mint.settle(invoice, 'paid');
    await alice.melt(quote.id);
    files.new = await save(alice);

    const other = await newDevice(t, mint);
    for (const step of order.split(', ')) await (files[step] ? load(other, files[step]) : other.resume());
    const story = async (wallet) =>
      (await wallet.history())
        .filter(({ kind }) => kind !== 'restore')
        .map(({ kind, state }) => [kind, state]);
    assert.deepEqual(await story(other), await story(alice));
    assert.equal((await other.payRequest(request)).id, second.id);
    assert.deepEqual(await other.balance(), await alice.balance());
  });
}

test('the first device learns from the second what became of its token and its quote', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const [sent, quote] = [await wallet.send(21), await wallet.createMintQuote(50)];
  const other = await newDevice(t, mint);
  await load(other, await save(wallet));
  await other.reclaim(sent.id);
  await mint.pay(quote.id);
  await other.mint(quote.id);
  await load(wallet, await save(other));
  await wallet.resume();
  assert.deepEqual(await wallet.history(), await other.history());
  assert.equal((await audit(wallet, mint)).available, 114n);
});

test('a search for what has come since asks about no token that is out', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const file = await save(wallet);
  const { proofs } = await core.decodeToken((await wallet.send(21)).token);
  await load(wallet, file);
  const asked = (await requestsTo(mint, '/v1/checkstate')).flatMap(({ body }) => body.Ys);
  const sent = proofs.filter(({ secret }) => asked.includes(hashToCurve(Buffer.from(secret)).toHex(true)));
  assert.deepEqual([asked.length > 0, sent], [true, []]);
});

test('a request for single use stays paid, on both sides, after its mint has moved', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 100 }, { funds: 100 }], { mnemonic: MNEMONIC });
  const [oldUrl, newUrl] = [mints[0].url, await mints[0].alias()];
  const { request, id } = await all.createPaymentRequest({ amount: 21 });
  const { token } = await (await all.wallet(oldUrl)).payRequest(request);
  await all.settleRequest(token, { id });
  await all.moveMint(oldUrl, newUrl);
  const other = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
  await load(other, await save(all));
  const outcomes = await Promise.allSettled([
    other.settleRequest(await tokenFrom(mints[1], 21), { id }),
    (await other.wallet(mints[1].url)).payRequest(request),
  ]);
  assert.deepEqual(
    outcomes.map(({ reason }) => reason?.code),
    ['invalid-payment', 'invoice-paid'],
  );
});

test('a request that was paid anew at another mint stays paid after an older file', async (t) => {
  const funds = [{ funds: 100 }, { funds: 100 }, { funds: 100 }];
  const { mints, all } = await setUpMints(node, t, funds, { mnemonic: MNEMONIC });
  const [a, b] = await Promise.all(mints.map(({ url }) => all.wallet(url)));
  const { request } = await all.createPaymentRequest({ amount: 21 });
  const { id } = await a.payRequest(request);
  await a.reclaim(id);
  const other = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
  await load(other, await save(all));
  await clock.pass(HOUR);
  await b.payRequest(request);
  await load(other, await save(all));
  await refused((await other.wallet(mints[2].url)).payRequest(request), 'invoice-paid');
});

test('a sweep counts a token once while it is being reclaimed', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const { id } = await wallet.send(21);
  await abortInFlight(mint, SWAP, (options) => wallet.reclaim(id, options));
  const stranger = await (await node.profile(t)).wallet({ mint: mint.url, background: false });
  const { mints } = await stranger.importBackup(await save(wallet), { password, sweep: true });
  assert.deepEqual([mints[0].available, mints[0].left], [43n, 21n]);
});

test('the sent tokens of a file are looked up in a large purse all at once', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: Array(130).fill(1), dleq: false });
  const other = await newDevice(t, mint);
  await load(other, await save(wallet));
  await plant(mint, Array(20).fill(256), { counter: 130 });
  await wallet.restore({ gap: 50 });
  for (let i = 0; i < 20; i++) await wallet.send(256);
  const read = t.mock.method(other.page.database(), 'read');
  await load(other, await save(wallet));
  const rounds = read.mock.calls.filter((call) => call.arguments[0].some((key) => key.includes('/proof/')));
  assert.ok(rounds.length < 15, `${rounds.length} rounds`);
  assert.deepEqual(await other.balance(), balance(130));
});
