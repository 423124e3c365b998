import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, MINUTE, SECOND } from '../../support/clock.js';
import { fund, requestsTo } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { lnurlPayee } from '../../support/payees.js';
import { eventually, logIn, protectedMint, refused } from '../../support/scenes.js';

const node = useNode();
const QUOTE = '/v1/melt/quote/bolt11';
const total = async (all) => (await all.balance()).sat.available;

test('the cheapest mint pays, once, and a mint without the funds is not asked', async (t) => {
  const { mints, all } = await setUpMints(node, t, [
    { funds: 900, feeReserve: 20 },
    { funds: 500, feeReserve: 5 },
    { funds: 50, feeReserve: 0 },
  ]);
  const carol = await lnurlPayee(t, mints[2]);
  const preview = await all.previewPay(carol.encode('/terms'), { amount: 100 });
  assert.deepEqual(
    [preview.parts, preview.transfers],
    [[{ mint: mints[1].url, amount: 100n, maxFee: 5n, identified: false }], []],
  );
  assert.deepEqual([carol.seen.length, await mints[2].log()], [2, []]);
  for (let i = 0; i < 2; i++) {
    const { state, amount, fee } = await all.pay(structuredClone(preview));
    assert.deepEqual([state, amount, fee], ['done', 100n, 1n]);
  }
  assert.deepEqual(await held(all, mints), [900, 399, 50]);
  await refused(all.pay({}), 'invalid-argument');
  await refused(all.previewPay(await mints[2].invoice(1400)), 'insufficient-funds');
  await refused(all.previewPay('Hello'), 'invalid-invoice');
});

test('a mint that is slow or down holds no preview up', async (t) => {
  const { mints, all } = await setUpMints(node, t, [
    { funds: 900 },
    { funds: 800 },
    { funds: 500, feeReserve: 9 },
  ]);
  await mints[1].stop();
  const hang = await mints[0].fault({ path: QUOTE, kind: 'hang' });
  let preview;
  all.previewPay(await mints[2].invoice(100)).then((made) => {
    preview = made;
  });
  await hang.held();
  const start = clock.skipped;
  await eventually(async () => assert.ok(preview ?? (await clock.jump(SECOND / 4))));
  assert.equal(preview.parts[0].mint, mints[2].url);
  assert.ok(clock.skipped - start < 25 * SECOND, 'it waited for the timeout');
});

test('a preview says whether the payment names the user, and spares a mint that wants the login for a price', async (t) => {
  const {
    mints: [open],
    all,
  } = await setUpMints(node, t, [{ funds: 100, feeReserve: 9 }]);
  const { mint, provider } = await protectedMint(t, {
    keySeed: 'named',
    clearRoutes: ['POST /v1/auth/blind/mint', `POST ${QUOTE}`],
  });
  const wallet = await all.addMint(mint.url);
  await logIn(wallet.auth, provider);
  await fund(wallet, mint, 1000);
  assert.equal((await all.previewPay(await open.invoice(50))).identified, false);
  assert.deepEqual(await requestsTo(mint, QUOTE), []);
  assert.equal((await all.previewPay(await open.invoice(500))).identified, true);
});

test('mints with NUT-15 pay together, to the millisat, and all or none', async (t) => {
  const mpp = { mpp: true, feePpk: 100, feeReserve: 10 };
  const { mints, all } = await setUpMints(node, t, [
    { funds: 600, ...mpp },
    { funds: 425, ...mpp },
    { funds: 700 },
  ]);
  const failing = await all.previewPay(await mints[2].invoice(1_000_500, 'failed', 'msat'));
  await all.pay(failing).then(
    () => assert.fail('it was paid'),
    ({ code }) => assert.equal(code, 'payment-failed'),
  );
  const resumeAll = () => Promise.all(mints.map(async ({ url }) => (await all.wallet(url)).resume()));
  await clock.jump(2 * MINUTE);
  await resumeAll();
  assert.deepEqual(await held(all, mints), [600, 425, 700]);

  const invoice = await mints[2].invoice(1_000_500, 'paid', 'msat');
  const preview = await all.previewPay(invoice);
  assert.deepEqual(
    [preview.parts.map(({ mint }) => mint).sort(), preview.transfers],
    [[mints[0].url, mints[1].url].sort(), []],
  );
  await all.pay(preview);
  await resumeAll();
  const { state, parts, amount, fee } = await all.pay(preview);
  assert.deepEqual([state, parts[0].partOf], ['done', parts[1].partOf]);
  assert.deepEqual(await mints[2].payments(invoice), { state: 'PAID', timesPaid: 1, paidMsat: '1000500' });
  assert.ok(fee <= preview.maxFee);
  assert.equal(await total(all), 1725n - amount - fee);
});

test('without NUT-15 it proposes transfers first, and keeps to their price', async (t) => {
  const fees = { feePpk: 100, feeReserve: 10 };
  const { mints, all } = await setUpMints(node, t, [
    { funds: 600, ...fees },
    { funds: 300, ...fees },
    { funds: 250, ...fees },
  ]);
  const invoice = await mints[0].invoice(1000);
  const preview = await all.previewPay(invoice);
  assert.deepEqual(
    [preview.parts.map(({ mint }) => mint), preview.transfers.map(({ to }) => to)],
    [[mints[0].url], [mints[0].url, mints[0].url]],
  );
  assert.deepEqual([await total(all), (await all.history()).length], [1150n, 3]);
  for (let i = 0; i < 2; i++) assert.equal((await all.pay(preview)).state, 'done');
  assert.equal((await mints[0].payments(invoice)).timesPaid, 1);
  assert.ok((await total(all)) >= 150n - preview.maxFee);
  assert.deepEqual(
    (await all.history({ limit: 3 })).map(({ kind }) => kind),
    ['melt', 'transfer', 'transfer'],
  );
});

test('a payment request is paid from a mint that it takes', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 900 }, { funds: 50 }]);
  const bob = await (await node.profile(t)).wallet({ mint: mints[1].url });
  const ask = (amount) => bob.createPaymentRequest({ amount, singleUse: false });
  await refused(all.previewPay((await ask(51)).request), 'insufficient-funds', /Transfer/);
  const { id, request } = await ask(21);
  const preview = await all.previewPay(request);
  const { token } = await all.pay(preview);
  assert.equal((await all.pay(preview)).token, token);
  assert.equal((await bob.settleRequest(token, { id })).amount, 21n);
});
