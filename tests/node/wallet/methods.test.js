// Paying what is not a plain invoice.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bitsOf } from '../../support/mishaps.js';
import { audit, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { lnurlPayee } from '../../support/payees.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const methods = ['bolt11', 'bolt12', 'onchain'];
const rich = (t, options) => setUp(node, t, { holding: bitsOf(1000), methods, amountless: true, ...options });
const pay = async (wallet, text, options) => wallet.melt((await wallet.createMeltQuote(text, options)).id);

test('an invoice or offer without an amount is paid with the one given, and one with an amount with no other', async (t) => {
  const { mint, wallet } = await rich(t, { feePpk: 100, blindAuth: true });
  for (const open of [await mint.invoice(0), await mint.offer({})]) {
    await refused(wallet.createMeltQuote(open), 'invalid-invoice', /names no amount/);
    assert.equal((await pay(wallet, `Pay me: lightning:${open}`, { amount: 21 })).state, 'done');
    assert.equal((await mint.payments(open)).paidMsat, '21000');
  }
  for (const fixed of [await mint.invoice(30), await mint.offer({ amount: 30 })]) {
    await refused(wallet.createMeltQuote(fixed, { amount: 31 }), 'invalid-amount', /for 30 sat, not 31/);
    assert.equal((await pay(wallet, fixed, { amount: 30 })).amount, 30n);
  }
  await mint.fault({ path: '/v1/melt/quote', kind: 'quote-amount' });
  await refused(wallet.createMeltQuote(await mint.offer({}), { amount: 5 }), 'invalid-reply', /not the 5/);
  assert.equal((await audit(wallet, mint)).payments, 102n);
});

test('a mint is not asked for what it does not offer, and a URI falls back to what it does', async (t) => {
  const { mint, wallet } = await rich(t);
  const [offer, address, open] = [
    await mint.offer({ amount: 5 }),
    await mint.address({}),
    await mint.invoice(0),
  ];
  await mint.configure({ methods: ['bolt11', 'onchain'], amountless: false });
  await refused(wallet.createMeltQuote(offer), 'unsupported', /bolt12/);
  await refused(wallet.createMeltQuote(open, { amount: 5 }), 'unsupported', /without an amount/);
  assert.deepEqual(
    (await mint.log()).filter(({ method }) => method === 'POST'),
    [],
  );
  const quote = await wallet.createMeltQuote(`bitcoin:${address}?amount=0.00000005&lno=${offer}`);
  assert.deepEqual([quote.method, quote.amount], ['onchain', 5n]);
});

test('an on-chain payment takes the cheapest speed that will do, and collects its change late', async (t) => {
  const { mint, wallet } = await rich(t, { feeReserve: 10 });
  const address = await mint.address({ outcome: 'pending' });
  const quoteFor = (blocks) => wallet.createMeltQuote(address, { amount: 300, blocks });
  const [fast, slow] = [await quoteFor(1), await quoteFor(1000)];
  assert.deepEqual([fast.feeReserve, slow.feeReserve, slow.speeds.length], [40n, 10n, 3]);

  const { id, state } = await wallet.melt(slow.id);
  assert.deepEqual([state, (await requestsTo(mint, '/v1/melt/onchain'))[0].body.fee_index], ['pending', 0]);
  const again = await wallet.reload();
  await mint.settle(address, 'paid');
  const done = await again.watch(id);
  assert.deepEqual([done.state, done.method, done.fee], ['done', 'onchain', 1n]);
  assert.match(done.outpoint, /^[\da-f]{64}:\d+$/);
  assert.deepEqual(await again.balance(), balance(699));
});

test('an LNURL is paid, its payee gets no credential, and its invoice must be for the amount', async (t) => {
  const { mint, wallet } = await rich(t, { blindAuth: true });
  const honest = await lnurlPayee(t, mint);
  assert.equal((await pay(wallet, honest.encode('/moved'), { amount: 21 })).amount, 21n);
  assert.doesNotMatch(JSON.stringify(honest.seen.map(({ headers }) => headers)), /auth|cookie|referer/i);
  await refused(wallet.createMeltQuote(honest.encode('/terms'), { amount: 501 }), 'amount-out-of-range');
  await refused(wallet.createMeltQuote(honest.encode('/terms')), 'invalid-invoice', /names no amount/);
  await refused(
    wallet.createMeltQuote(honest.encode('/nobody'), { amount: 5 }),
    'payee-refused',
    /No such user/,
  );

  await mint.clearLog();
  const greedy = await lnurlPayee(t, mint, (millisats) => millisats + 1000);
  await refused(wallet.createMeltQuote(greedy.encode('/terms'), { amount: 21 }), 'invalid-reply');
  assert.deepEqual(await mint.log(), []);
});
