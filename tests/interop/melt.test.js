// Lightning payments on real mints.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { eventually, refused } from '../support/scenes.js';
import { costing, onEachMint } from './support/stage.js';

const chrome = useChrome();

onEachMint(chrome, (stage) => {
  const quoteFor = async (wallet, amount, outcome) =>
    wallet.createMeltQuote(await stage.mint.invoice(amount, outcome));

  test('a paid melt returns its change, and never pays twice', async (t) => {
    const wallet = await stage.wallet(t, { funds: 1000 });
    const quote = await quoteFor(wallet, 500, 'paid');
    // The second BAT asks /v1/restore whether the Lightning fee hides change that the reply left out.
    const paid = await costing(t, wallet, 2, () => wallet.melt(quote.id));
    assert.deepEqual([paid.state, paid.amount], ['done', 500n]);
    assert.ok(paid.fee > 0n && paid.fee < quote.feeReserve);
    assert.equal((await costing(t, wallet, 0, () => wallet.melt(quote.id))).id, paid.id);
    await stage.assertHolds(t, wallet, 500n - paid.fee);
  });

  test('a failed melt gives its inputs back', async (t) => {
    const wallet = await stage.wallet(t, { funds: 200 });
    const quote = await quoteFor(wallet, 50, 'failed');
    await costing(t, wallet, 4, () => refused(wallet.melt(quote.id), 'payment-failed'));
    const [failed] = await wallet.history({ limit: 1 });
    // Only a swap before the payment can have cost anything.
    assert.deepEqual([failed.state, failed.fee <= 1n], ['failed', true]);
    await stage.assertHolds(t, wallet, 200n - failed.fee);
  });

  test('a pending melt outlives the page, and leaves the rest spendable', async (t) => {
    let wallet = await stage.wallet(t, { funds: 1000 });
    const quote = await quoteFor(wallet, 500, 'pending');
    const melt = await costing(t, wallet, 2, () => wallet.melt(quote.id));
    assert.deepEqual([melt.state, melt.waitingFor], ['pending', 'lightning']);
    const during = await wallet.balance();
    assert.ok(during.pending > 500n + quote.feeReserve);
    assert.equal(during.available + during.pending + melt.fee, 1000n);

    wallet = await wallet.reload();
    const [resumed] = await costing(t, wallet, 1, () => wallet.resume());
    assert.deepEqual([resumed.id, resumed.state, resumed.error], [melt.id, 'pending', undefined]);
    assert.equal((await wallet.reclaim(melt.id).catch((error) => error)).code, 'operation-pending');
    assert.deepEqual(await wallet.balance(), during);
    const twin = await stage.twin(t, wallet);
    assert.deepEqual(await twin.restore({ gap: 100 }), during);

    const sent = await wallet.send(77);
    await (await stage.wallet(t)).receive(sent.token);
    if (!stage.mint.canSettlePending) return t.diagnostic('This backend cannot settle the payment.');

    await stage.mint.settlePending(quote.request);
    wallet = await wallet.reload({ background: true });
    const paid = await eventually(async () => {
      const entry = (await wallet.history()).find(({ id }) => id === melt.id);
      assert.equal(entry.state, 'done');
      return entry;
    });
    assert.ok(paid.fee < quote.feeReserve);
    await stage.assertHolds(t, wallet, 423n - sent.fee - paid.fee);
  });
});
