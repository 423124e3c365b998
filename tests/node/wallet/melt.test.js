import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MELT } from '../../support/mishaps.js';
import { audit, requestsTo, sum } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

test('a payment returns its unused reserve, and calling again pays nothing more', async (t) => {
  const { mint, wallet } = await setUp(node, t, {
    holding: [128],
    feePpk: 100,
    feeReserve: 10,
    lightningFee: 3,
  });
  const invoice = await mint.invoice(100);
  const quote = await wallet.createMeltQuote(invoice);
  assert.deepEqual([quote.amount, quote.feeReserve, quote.request], [100n, 10n, invoice]);
  assert.deepEqual(await wallet.previewMelt(quote.id), { amount: 100n, maxFee: 11n });
  const [paid, again] = await Promise.all([wallet.melt(quote.id), wallet.melt(quote.id)]);
  assert.deepEqual([paid.state, paid.amount, paid.fee], ['done', 100n, 4n]);
  assert.match(paid.preimage, /^[0-9a-f]{64}$/);
  assert.deepEqual(again, paid);
  assert.equal((await requestsTo(mint, MELT)).length, 1);
  assert.equal((await audit(wallet, mint)).available, 24n);
  await refused(wallet.melt('unknown'), 'not-found');
  await refused(wallet.melt((await wallet.createMeltQuote(await mint.invoice(20))).id), 'insufficient-funds');
});

for (const [outcome, state, available] of [
  ['paid', 'done', 1011],
  ['failed', 'failed', 1022],
]) {
  for (const profile of ['spec', 'cdk']) {
    test(`M2: a payment pending across reloads ties up only its inputs, and ends ${outcome}: ${profile}`, async (t) => {
      let { mint, wallet } = await setUp(node, t, { holding: [1024], feeReserve: 6, profile });
      const invoice = await mint.invoice(10, 'pending');
      const paying = await wallet.melt((await wallet.createMeltQuote(invoice)).id);
      assert.deepEqual([paying.state, paying.waitingFor], ['pending', 'lightning']);
      assert.deepEqual(await wallet.balance(), balance(1008, 16));
      await refused(wallet.reclaim(paying.id), 'operation-pending');

      wallet = await wallet.reload();
      assert.equal((await wallet.resume())[0].waitingFor, 'lightning');
      await wallet.send(2);
      await mint.settle(invoice, outcome);
      wallet = await wallet.reload({ background: true });
      await eventually(async () => assert.deepEqual(await wallet.balance(), balance(available)));
      assert.equal((await wallet.history()).find(({ kind }) => kind === 'melt').state, state);
      assert.equal((await requestsTo(mint, MELT)).length, 1);
      await audit(wallet, mint);
    });
  }
}

test('M3: after an outright refusal the inputs return, but only once the mint calls them unspent', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const quote = await wallet.createMeltQuote(await mint.invoice(60));
  await mint.fault({
    path: MELT,
    kind: 'reply',
    status: 400,
    body: { code: 11006, detail: 'Over the limit' },
    times: Infinity,
  });
  await mint.fault({ path: '/v1/checkstate', kind: 'reply', status: 500, times: 3 });
  await refused(wallet.melt(quote.id), 'mint-unavailable');
  assert.deepEqual(await wallet.balance(), balance(0, 64));
  const error = await refused(wallet.melt(quote.id), 'amount-out-of-range', /Over the limit/);
  assert.deepEqual(
    [error.status, error.mintCode, error.detail, error.pending],
    [400, 11006, 'Over the limit', false],
  );
  assert.deepEqual(await wallet.balance(), balance(64));
});

test('M3: an amount outside the limits in the mint’s info is refused before it costs a BAT', async (t) => {
  const { mint, wallet } = await setUp(node, t, {
    maxMelt: 50,
    minMint: 10,
    profile: 'nutshell',
    blindAuth: true,
  });
  await refused(wallet.createMeltQuote(await mint.invoice(51)), 'amount-out-of-range', /no more than 50/);
  await refused(wallet.createMintQuote(9), 'amount-out-of-range', /no less than 10/);
  await mint.configure({ minMint: 1 });
  assert.equal((await wallet.createMintQuote(9)).amount, 9n);
});

for (const options of [
  { profile: 'nutshell' },
  { profile: 'nutshell-legacy' },
  { profile: 'cdk' },
  { failedMelt: 'unpaid' },
]) {
  test(`a failed payment is named, returns its inputs and can be tried again: ${JSON.stringify(options)}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [64], blindAuth: true, ...options });
    const invoice = await mint.invoice(60, 'failed');
    const quote = await wallet.createMeltQuote(invoice);
    await refused(wallet.melt(quote.id), 'payment-failed');
    assert.deepEqual(await wallet.balance(), balance(64));
    assert.ok((await requestsTo(mint, MELT)).length <= 3);
    await mint.settle(invoice, 'paid');
    assert.equal((await wallet.melt(quote.id)).state, 'done');
    await audit(wallet, mint);
  });
}

test('an error code for a payment that went through decides nothing', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({
    path: MELT,
    when: 'after',
    kind: 'reply',
    status: 400,
    body: { code: 20004, detail: 'Failed' },
  });
  assert.equal((await wallet.melt((await wallet.createMeltQuote(await mint.invoice(50))).id)).state, 'done');
  assert.equal((await audit(wallet, mint)).available, 13n);
});

test('change that the reply leaves out is fetched by restore', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const quote = await wallet.createMeltQuote(await mint.invoice(50));
  await mint.fault({ path: '/v1/melt', kind: 'patch', patch: { change: null }, times: Infinity });
  await wallet.melt(quote.id);
  assert.equal((await audit(wallet, mint)).available, 13n);
});

test('M14: at 250 ppk the fee is that of the inputs really sent', async (t) => {
  const { mint, wallet } = await setUp(node, t, {
    holding: Array(20).fill(1),
    feePpk: 250,
    feeReserve: 2,
    lightningFee: 2,
  });
  const paid = await wallet.melt((await wallet.createMeltQuote(await mint.invoice(10))).id);
  const [{ body }] = await requestsTo(mint, MELT);
  assert.deepEqual([body.inputs.length, sum(body.inputs), paid.fee], [16, 16n, 6n]);
  assert.equal((await audit(wallet, mint)).available, 4n);
});

test('M9: a payment gets past a proof that was spent elsewhere', async (t) => {
  const { mint, wallet, proofs } = await setUp(node, t, { holding: [32, 32, 32] });
  await mint.spend([proofs[0]]);
  assert.equal((await wallet.melt((await wallet.createMeltQuote(await mint.invoice(50))).id)).state, 'done');
  assert.equal((await audit(wallet, mint)).available, 13n);
});

test('a mint that gives no change is paid no more than it asks', async (t) => {
  let { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts: { 8: null } }, times: Infinity });
  wallet = await wallet.reload({ name: 'new' });
  await wallet.restore({ gap: 50 });
  await wallet.melt((await wallet.createMeltQuote(await mint.invoice(50))).id);
  const [{ body }] = await requestsTo(mint, MELT);
  assert.deepEqual([sum(body.inputs), body.outputs], [52n, undefined]);
  assert.deepEqual(await wallet.balance(), balance(12));
});

test('T6: an invoice is read however it was pasted', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const invoice = await mint.invoice(21);
  const forms = [
    invoice.toUpperCase(),
    `lightning:${invoice}`,
    `LIGHTNING:${invoice.toUpperCase()}`,
    `bitcoin:bc1qexample?amount=0.00000021&lightning=${invoice.toUpperCase()}&label=Tea%20room`,
    ` Please pay ${invoice.replace(/.{50}/g, '$&\n')} thanks`,
  ];
  for (const form of forms) assert.equal((await wallet.createMeltQuote(form)).request, invoice);
  await refused(wallet.createMeltQuote(invoice.slice(0, -4)), 'invalid-invoice', /cut off/);
  await refused(wallet.createMeltQuote('Hello'), 'invalid-invoice', /no Lightning invoice/);
  await refused(wallet.createMeltQuote('name@wallet.example'), 'invalid-invoice', /names no amount/);
});
