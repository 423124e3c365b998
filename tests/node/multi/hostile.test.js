// Mints and payees that want more than the user has agreed to.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PaymentRequest } from '@cashu/cashu-ts';
import { clock, DAY, MINUTE, SECOND } from '../../support/clock.js';
import { fund, requestsTo } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';

const node = useNode();
const TOP_UP = '/v1/mint/quote/bolt11';
const answerWith = (mint, path, patch) => mint.fault({ path, kind: 'patch', patch, times: Infinity });

test('the mint that a transfer goes to cannot have anything paid but an invoice for the amount', async (t) => {
  const { mints, all } = await setUpMints(node, t, [
    { funds: 1000, methods: ['bolt11', 'bolt12', 'onchain'] },
    { funds: 1001 },
  ]);
  const [from, to] = mints.map(({ url }) => url);
  const large = await mints[1].invoice(1100);
  for (const request of [
    await mints[1].offer({ amount: 900 }),
    `bitcoin:${await mints[1].address({})}?amount=0.000009`,
    await mints[1].invoice(900),
  ]) {
    await answerWith(mints[1], TOP_UP, { request });
    await refused(all.transfer({ from, to, amount: 10 }), 'invalid-reply');
    await refused(all.previewPay(large), 'invalid-reply');
    await mints[1].clearFaults();
  }
  assert.deepEqual(await held(all, mints), [1000, 1001]);
});

test("in a unit with an exchange rate, a dearer invoice is refused, or is in the preview's fee", async (t) => {
  const units = ['sat', 'usd'];
  const { mints, all } = await setUpMints(node, t, [{ units }, { units }], { unit: 'usd' });
  const [from, to] = mints.map(({ url }) => url);
  await fund(await all.wallet(from), mints[0], 1000);
  await fund(await all.wallet(to), mints[1], 1001);
  assert.equal((await all.transfer({ from, to, amount: 10 })).state, 'done');

  const large = await mints[1].invoice(1100, 'paid', 'usd');
  await answerWith(mints[1], TOP_UP, { request: await mints[1].invoice(900, 'paid', 'usd') });
  await refused(all.transfer({ from, to, amount: 10 }), 'invalid-reply', /costs 900 usd/);
  const [transfer] = (await all.previewPay(large)).transfers;
  assert.ok(transfer.amount + transfer.maxFee >= 900n);
});

test('a surcharge is paid once, as the preview has shown it', async (t) => {
  const { all } = await setUpMints(node, t, [{ funds: 1000 }]);
  for (const [named, fee] of [
    [undefined, 5],
    [undefined, 50],
    [100, 50],
  ]) {
    const [listed, methods] = [['https://other.example'], [{ method: 'bolt11', fee }]];
    const request = new PaymentRequest([], 'id', named, 'sat', listed, '', false, undefined, true, methods);
    const preview = await all.previewPay(request.toEncodedCreqA(), { amount: 100 });
    assert.deepEqual([preview.amount, (await all.pay(preview)).amount], Array(2).fill(BigInt(100 + fee)));
  }
});

test('a preview that has expired moves nothing first', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 600 }, { funds: 500 }]);
  const expiry = Math.floor((Date.now() + MINUTE) / 1000);
  await answerWith(mints[0], '/v1/melt/quote/bolt11', { expiry });
  const preview = await all.previewPay(await mints[0].invoice(1000));
  await clock.jump(5 * MINUTE);
  await refused(all.pay(preview), 'quote-expired');
  assert.deepEqual(await held(all, mints), [600, 500]);
});

test('a transfer that the other mint denies is pending, and its failure says that the money has left', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 1000 }, {}]);
  const [from, to] = mints.map(({ url }) => url);
  await answerWith(mints[1], `${TOP_UP}/`, { state: 'UNPAID', amount_paid: 0, paid: false });
  assert.equal((await all.transfer({ from, to, amount: 100 })).state, 'pending');
  await clock.jump(3 * DAY);
  await (await all.wallet(to)).resume();
  const [{ state, error }] = await all.history();
  assert.deepEqual([state, await held(all, mints)], ['failed', [899, 0]]);
  assert.match(error.message, /has paid/);
});

test('a mint that cannot afford its own price does not cut a slower one short', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 100, feeReserve: 5 }, { funds: 900 }]);
  const invoice = await mints[0].invoice(100);
  const slow = await mints[1].fault({ path: '/v1/melt/quote/bolt11', kind: 'hold' });
  const preview = all.previewPay(invoice);
  preview.catch(() => {});
  await slow.held();
  await eventually(async () => assert.equal((await requestsTo(mints[0], '/v1/melt/quote/bolt11')).length, 1));
  for (let i = 0; i < 20; i++) await clock.jump(SECOND / 2);
  await slow.release();
  assert.equal((await preview).parts[0].mint, mints[1].url);
});

test('a mint that waits for a transfer which was never made says so, until its invoice expires', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 100, feeReserve: 5 }, {}]);
  const [from, to] = mints.map(({ url }) => url);
  await refused(all.transfer({ from, to, amount: 100 }), 'insufficient-funds');
  await refused(all.removeMint(to), 'mint-in-use', /transfer/);
  await clock.jump(3 * DAY);
  await (await all.wallet(to)).resume();
  await all.removeMint(to);
});
