import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, HOUR } from '../../support/clock.js';
import { audit, core, fund, plant, requestsTo, sum, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { logIn, protectedMint, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const amountsOf = async (token) =>
  (await core.decodeToken(token)).proofs.map(({ amount }) => amount).sort((a, b) => Number(a - b));

test('an exact match needs no network and no BAT, and the preview says so', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [1, 4, 16, 64], feePpk: 100 });
  await mint.configure({ blindAuth: true });
  profile.setOffline(true);
  assert.deepEqual(await wallet.previewSend(21), { amount: 21n, fee: 0n, receiverFee: 1n, offline: true });
  const sent = await wallet.send(21, { memo: '<b>Tea</b> ☕' });
  assert.deepEqual([sent.fee, sent.state, sent.waitingFor], [0n, 'pending', 'redemption']);
  assert.deepEqual(await amountsOf(sent.token), [1n, 4n, 16n]);
  assert.equal((await core.decodeToken(sent.token)).memo, '<b>Tea</b> ☕');
  assert.deepEqual(await wallet.balance(), balance(64));
  assert.deepEqual(await mint.log(), []);
});

test('a swap matches its preview, shows the mint neither its amount nor a secret, and leaves useful change', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [128], feePpk: 100, keysetVersion: '01' });
  assert.deepEqual(await wallet.previewSend(21), { amount: 21n, fee: 1n, receiverFee: 1n, offline: false });
  const sent = await wallet.send(21);
  assert.deepEqual([sent.amount, sent.fee], [21n, 1n]);
  assert.match(sent.token, /^cashuB/);
  const { proofs } = await core.decodeToken(sent.token);
  assert.ok(proofs.every(({ id, dleq }) => id.length === 16 && dleq.r));

  const [{ body }] = await requestsTo(mint, '/v1/swap');
  assert.deepEqual(Object.keys(body.inputs[0]).sort(), ['C', 'amount', 'id', 'secret']);
  assert.deepEqual(Object.keys(body.outputs[0]).sort(), ['B_', 'amount', 'id']);
  const amounts = body.outputs.map(({ amount }) => amount);
  assert.deepEqual(amounts, [1, 2, 4, 8, 16, 32, 64]);
  for (const amount of [2, 8, 10, 42, 106]) assert.equal((await wallet.previewSend(amount)).offline, true);
  assert.equal(
    (await core.decodeToken((await wallet.send(3, { dleq: false })).token)).proofs[0].dleq,
    undefined,
  );
  await audit(wallet, mint);
});

test('a sent token can be read after a reload, and is tracked until it is redeemed', async (t) => {
  let { mint, wallet } = await setUp(node, t, { holding: [2, 8] });
  const [first, second] = [await wallet.send(8), await wallet.send(2)];
  wallet = await wallet.reload({ background: true });
  assert.equal((await wallet.history())[1].token, first.token);
  await mint.spend((await core.decodeToken(first.token)).proofs);
  await clock.pass(3 * HOUR);
  assert.equal((await wallet.history())[1].state, 'done');
  const [kept, redeemed] = await wallet.history();
  assert.deepEqual([kept.token, kept.state, redeemed.token], [second.token, 'pending', undefined]);
  assert.ok((await requestsTo(mint, '/v1/checkstate')).every(({ body }) => body.Ys.length === 1));
  await refused(wallet.reclaim(first.id), 'token-spent');
});

test('a token is not tracked in the background where that would name its sender', async (t) => {
  const { mint, provider } = await protectedMint(t, {
    clearRoutes: ['POST /v1/checkstate'],
    blindAuth: false,
  });
  const wallet = await (await node.profile(t)).wallet({ mint: mint.url });
  await logIn(wallet.auth, provider);
  await fund(wallet, mint, 8);
  await wallet.send(1);
  // An unpaid quote is looked at on the same timer, which shows that the time has come.
  const quote = await wallet.createMintQuote(1);
  await clock.pass(HOUR);
  assert.ok((await requestsTo(mint, `/v1/mint/quote/bolt11/${quote.id}`)).length >= 2);
  assert.deepEqual(await requestsTo(mint, '/v1/checkstate'), []);
  await wallet.resume();
  assert.equal((await requestsTo(mint, '/v1/checkstate')).length, 1);
});

test('reclaim takes back a token once, or what the receiver left of it', async (t) => {
  const { mint, profile, wallet, proofs } = await setUp(node, t, { holding: [4, 16, 32, 64], feePpk: 100 });
  const other = await profile.wallet(wallet.options);
  const whole = await wallet.send(20);
  const [back, same] = await Promise.all([wallet.reclaim(whole.id), other.reclaim(whole.id)]);
  assert.deepEqual([back.kind, back.amount, back.fee, same.id], ['reclaim', 19n, 1n, back.id]);
  assert.equal((await wallet.resume({ id: whole.id }))[0].state, 'reclaimed');
  await refused(other.receive(whole.token), 'token-spent');

  const nibbled = await wallet.send(96);
  await mint.spend([proofs[2]]);
  assert.equal((await wallet.reclaim(nibbled.id)).amount, 63n);
  await audit(wallet, mint);
  await refused(wallet.reclaim('no-such-id'), 'not-found');
});

test('sends at once from one proof wait for each other’s change', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [512], feePpk: 100 });
  const other = await profile.wallet(wallet.options);
  const sent = await Promise.all([wallet, other, wallet, other].map((tab) => tab.send(101)));
  assert.equal(sum(sent), 404n);
  await audit(wallet, mint);
  await refused(wallet.send(200), 'insufficient-funds', /needs 200 sat/);
  assert.equal((await wallet.history()).filter(({ kind }) => kind === 'send').length, 4);
});

test('a send that cannot reach the mint stays pending, and can be given up or finished', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [32, 64] });
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 503, times: Infinity });
  const first = await refused(wallet.send(5), 'mint-unavailable');
  const second = await refused(wallet.send(40), 'mint-unavailable');
  assert.deepEqual([first.status, first.pending], [503, true]);
  assert.deepEqual(await wallet.balance(), balance(0, 96));
  // The swap may yet land, so it is not given up until another has taken its input.
  assert.equal((await refused(wallet.reclaim(first.operationId), 'mint-unavailable')).pending, true);
  assert.deepEqual(await wallet.balance(), balance(0, 96));
  await mint.clearFaults();
  assert.equal((await wallet.resume({ id: first.operationId }))[0].error.code, 'cancelled');
  assert.deepEqual(await wallet.balance(), balance(32, 64));
  const [finished] = await wallet.resume({ id: second.operationId });
  assert.deepEqual([await amountsOf(finished.token), finished.error], [[8n, 32n], undefined]);
  await audit(wallet, mint);
});

test('a request that the browser sends twice by itself still counts as done', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({
    path: '/v1/swap',
    kind: 'reply',
    when: 'after',
    status: 400,
    body: { code: 11001, detail: 'Spent' },
  });
  assert.equal((await wallet.send(5)).amount, 5n);
  await audit(wallet, mint);
});

for (const profile of ['spec', 'nutshell', 'cdk']) {
  test(`M9: only the proofs spent elsewhere go, at the cost of one refusal: ${profile}`, async (t) => {
    const { mint, wallet, proofs } = await setUp(node, t, {
      holding: [...Array(12).fill(16), 64],
      profile,
      blindAuth: true,
    });
    await mint.spend(proofs.slice(0, 10));
    assert.equal((await wallet.send(5)).amount, 5n);
    assert.equal((await requestsTo(mint, '/v1/swap')).length, 2);
    assert.equal((await audit(wallet, mint)).available, 91n);
  });

  test(`M12: after a rotation old proofs go first, and outputs are rebuilt once: ${profile}`, async (t) => {
    const { mint, wallet, proofs } = await setUp(node, t, { holding: [64, 64], feePpk: 100, profile });
    const oldToken = await tokenFrom(mint, 9);
    const hold = await mint.fault({ path: '/v1/swap', kind: 'hold' });
    const sending = wallet.send(5);
    await hold.held();
    const newId = await mint.rotateKeyset({ feePpk: 250 });
    await hold.release();
    assert.equal((await sending).amount, 5n);
    const swaps = await requestsTo(mint, '/v1/swap');
    assert.deepEqual(
      swaps.map(({ body }) => body.outputs[0].id),
      [proofs[0].id, newId],
    );

    await fund(wallet, mint, 1024);
    const next = await core.decodeToken((await wallet.send(65)).token);
    assert.ok(next.proofs.some(({ id }) => proofs[0].id.startsWith(id)));
    await audit(wallet, mint, [oldToken]);

    const newcomer = await wallet.reload({ name: 'new', mnemonic: undefined });
    assert.equal((await newcomer.receive(oldToken)).amount, 8n);
  });
}

test('M15: holding 32 and 8 at 100 ppk, 8 is sent with the receiver’s fee', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [32, 8], feePpk: 100 });
  assert.deepEqual(await wallet.previewSend(8, { includeFee: true }), {
    amount: 9n,
    fee: 1n,
    receiverFee: 1n,
    offline: false,
  });
  const sent = await wallet.send(8, { includeFee: true });
  assert.deepEqual(await wallet.balance(), balance(30));
  assert.equal((await wallet.receive(sent.token)).amount, 8n);
  await audit(wallet, mint);
});

test('M16: amounts above 2^53 are exact, and what is no amount is refused by name', async (t) => {
  const { mint, wallet } = await setUp(node, t, { feePpk: 100 });
  const large = 2n ** 63n + 2n ** 53n + 3n;
  assert.equal((await wallet.receive(await tokenFrom(mint, { amount: large }))).amount, large - 1n);
  const sent = await wallet.send(2n ** 60n + 1n);
  assert.equal(sum((await core.decodeToken(sent.token)).proofs), 2n ** 60n + 1n);
  assert.equal((await wallet.balance()).available, large - 1n - (2n ** 60n + 1n) - sent.fee);

  for (const bad of [0, -1, 1.5, Number.NaN, Infinity, 2 ** 53, 2n ** 64n, -1n, '21', null, undefined]) {
    for (const method of ['send', 'previewSend', 'createMintQuote'])
      await refused(wallet[method](bad), 'invalid-amount');
  }
  await refused(wallet.send(2n ** 64n - 1n, { includeFee: true }), 'insufficient-funds');
  const halves = await mint.issueToken({ amounts: [2n ** 63n] });
  const json = `{"token":[{"mint":"${mint.url}","proofs":[${['a', 'b'].map((secret) => `{"amount":${2n ** 63n},"id":"${halves[0].id}","secret":"${secret}","C":"${halves[0].C}"}`)}]}]}`;
  await refused(
    wallet.receive(`cashuA${Buffer.from(json).toString('base64url')}`),
    'invalid-amount',
    /2\^64/,
  );
});

test('a token holds up to 1,000 proofs, beyond which they are merged, and a memo up to 10,000 bytes', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  await plant(mint, Array(1001).fill(1));
  await wallet.restore({ gap: 250 });
  assert.equal((await wallet.previewSend(1000)).offline, true);
  assert.equal((await wallet.previewSend(1001)).offline, false);
  await refused(wallet.send(1, { memo: 'x'.repeat(10_001) }), 'limit-exceeded', /memo/);
  const { token } = await wallet.send(1001, { memo: 'x'.repeat(10_000) });
  assert.deepEqual(await amountsOf(token), [1n, 8n, 32n, 64n, 128n, 256n, 512n]);
});
