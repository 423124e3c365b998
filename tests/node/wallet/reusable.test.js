// Being paid by offer or address, in batches, and with a socket.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { abortInFlight, entryOf } from '../../support/mishaps.js';
import { audit, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const methods = ['bolt11', 'bolt12', 'onchain'];
const receipts = async (wallet) =>
  (await wallet.history()).filter(({ state }) => state === 'done').map(({ amount }) => amount);

for (const method of ['bolt12', 'onchain']) {
  test(`each payment is minted as it arrives, and is an entry of its own: ${method}`, async (t) => {
    const options = { methods, profile: 'cdk', blindAuth: true, staleTotals: true, minDeposit: 10 };
    const { mint, wallet } = await setUp(node, t, { ...options, wallet: { background: true } });
    const quote = await wallet.createMintQuote(undefined, { method });
    assert.deepEqual(
      [quote.amount, quote.locked, quote.minDeposit],
      [0n, true, method === 'onchain' ? 10n : undefined],
    );
    for (const [amount, total] of [
      [100, 100],
      [50, 150],
    ]) {
      await mint.pay(quote.id, amount);
      await eventually(async () => assert.deepEqual(await wallet.balance(), balance(total)), HOUR);
    }
    const waiting = [await wallet.mint(quote.id), await wallet.mint(quote.id), wallet.mint(quote.id)];
    await mint.pay(quote.id, 20);
    assert.deepEqual(
      (await Promise.all(waiting)).map(({ amount }) => amount),
      [100n, 50n, 20n],
    );
    assert.deepEqual(await receipts(wallet), [20n, 50n, 100n]);
    assert.equal((await entryOf(wallet, quote.operationId)).waitingFor, 'payment');
    await audit(wallet, mint);
  });
}

test('a request that is lost is told apart from a new payment by its outputs', async (t) => {
  for (const when of ['before', 'after']) {
    const { mint, wallet } = await setUp(node, t, { methods });
    const quote = await wallet.createMintQuote(64, { method: 'bolt12' });
    await mint.pay(quote.id, 64);
    const first = await abortInFlight(
      mint,
      '/v1/mint/bolt12',
      (options) => wallet.mint(quote.id, options),
      when,
    );
    await mint.pay(quote.id, 64);
    const again = await wallet.reload();
    await again.resume();
    await first.release();
    await again.resume();
    assert.deepEqual(await receipts(again), [64n, 64n]);
    await audit(again, mint);
  }
});

test('an offer can be closed, opened again, and recovered on a new device', async (t) => {
  const { mint, wallet } = await setUp(node, t, { methods, maxOrder: 4, maxItems: 30 });
  const { id, operationId } = await wallet.createMintQuote(undefined, { method: 'bolt12' });
  assert.equal((await wallet.reclaim(operationId)).error.code, 'cancelled');
  // More than the mint signs at once.
  await mint.pay(id, 1000);
  await wallet.mint(id);
  assert.deepEqual(await wallet.balance(), balance(1000));

  await mint.pay(id, 7);
  const other = await (await node.profile(t)).wallet(wallet.options);
  await other.recoverQuote(id, { method: 'bolt12' });
  await other.restore();
  assert.deepEqual(await other.balance(), balance(1007));
});

test('an address is watched long after its expiry, and then ends', async (t) => {
  const { mint, wallet } = await setUp(node, t, { methods, reusableTtl: 60 });
  const { id, operationId } = await wallet.createMintQuote(undefined, { method: 'onchain' });
  await mint.pay(id, 5);
  await clock.jump(10 * DAY);
  assert.equal((await wallet.resume())[0].state, 'pending');
  await clock.jump(5 * DAY);
  await wallet.resume();
  assert.deepEqual(
    [(await entryOf(wallet, operationId)).state, await wallet.balance()],
    ['done', balance(5)],
  );
});

test('a method that the mint lacks, or an offer that is none, is refused', async (t) => {
  const { mint, wallet } = await setUp(node, t, { methods: ['bolt11', 'bolt12'] });
  await refused(wallet.createMintQuote(5, { method: 'onchain' }), 'unsupported');
  await refused(wallet.createMintQuote(5, { method: '../swap' }), 'invalid-argument');
  for (const request of ['lno1junk', await mint.offer({ amount: 6 })]) {
    await mint.fault({ path: '/v1/mint/quote', kind: 'patch', patch: { request } });
    await refused(wallet.createMintQuote(5, { method: 'bolt12' }), 'invalid-reply');
  }
  assert.deepEqual(await wallet.history(), []);
});

async function paidQuotes(t, method, options) {
  const { mint, wallet } = await setUp(node, t, { methods: [method], batch: 10, ...options });
  const ids = [];
  for (const amount of [5, 30, 7, 100]) ids.push((await wallet.createMintQuote(amount, { method })).id);
  for (const [i, amount] of [5, 30, 7].entries()) await mint.pay(ids[i], amount);
  return { mint, wallet, ids };
}

test('a batch mints the paid quotes in one request, in either message format', async (t) => {
  for (const [method, nut20] of [
    ['bolt11', 'v1'],
    ['bolt11', 'legacy'],
    ['bolt11', 'none'],
    ['bolt12', 'v1'],
  ]) {
    const { mint, wallet, ids } = await paidQuotes(t, method, { nut20 });
    const operations = await wallet.mintBatch([...ids, ids[0]]);
    assert.deepEqual([operations.length, operations[3].waitingFor], [4, 'payment']);
    const accepted = (await requestsTo(mint, `/v1/mint/${method}/batch`)).filter(
      ({ status }) => status === 200,
    );
    assert.deepEqual(
      accepted.map(({ body }) => body.quote_amounts),
      [[5, 30, 7]],
    );
    assert.deepEqual((await receipts(wallet)).sort(), [30n, 5n, 7n]);
    assert.equal((await audit(wallet, mint)).available, 42n);
  }
});

test('a batch outlives its page, and one that is refused is minted quote by quote', async (t) => {
  const cut = await paidQuotes(t, 'bolt11');
  const first = await abortInFlight(
    cut.mint,
    '/v1/mint/bolt11/batch',
    (options) => cut.wallet.mintBatch(cut.ids, options),
    'after',
  );
  const again = await cut.wallet.reload();
  assert.equal((await again.mint(cut.ids[2])).amount, 7n);
  assert.deepEqual(await again.balance(), balance(42));
  await first.release();

  const { mint, wallet, ids } = await paidQuotes(t, 'bolt11');
  const body = { code: 11017, detail: 'Batch too large' };
  await mint.fault({ path: '/v1/mint/bolt11/batch', kind: 'reply', status: 400, body, times: Infinity });
  await wallet.mintBatch(ids);
  assert.equal((await audit(wallet, mint)).available, 42n);
});
