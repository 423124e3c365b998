// Offers and on-chain addresses (NUT-25 and 30), which of the real mints only cdk has.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { refused } from '../support/scenes.js';
import { onCdk, QUIET, useStages } from './support/stage.js';
import { loseReply, recordPosts } from './support/traffic.js';

const chrome = useChrome();

/** Pays within the preview, and gives the operation. */
async function pay(wallet, text, options) {
  const quote = await wallet.createMeltQuote(text, options);
  const { maxFee } = await wallet.previewMelt(quote.id);
  const paid = await wallet.watch((await wallet.melt(quote.id)).id);
  assert.deepEqual([paid.state, paid.method, paid.amount], ['done', quote.method, quote.amount]);
  assert.ok(paid.fee <= maxFee, `it cost ${paid.fee}, and may cost ${maxFee}`);
  return paid;
}

onCdk('offers, addresses and payments in parts at cdk', () => {
  // The second mint is only a payee, whose offers and addresses the first pays through its backend.
  const [stage, other] = useStages(chrome, ['cdk', 'cdk']);
  const foreign = async (t, amount, method) =>
    (await (await other.wallet(t)).createMintQuote(amount, { method })).request;

  test('an offer is paid three times, and each payment is minted', async (t) => {
    const [wallet, payer] = [await stage.wallet(t), await stage.wallet(t, { funds: 200 })];
    const offer = await wallet.createMintQuote(50, { method: 'bolt12', description: 'Tips' });
    assert.deepEqual([offer.request.slice(0, 4), offer.amount, offer.locked], ['lno1', 50n, true]);
    // The fake backend makes the first payment.
    const receipts = [await wallet.mint(offer.id)];
    for (let i = 0; i < 2; i++) {
      await pay(payer, offer.request);
      receipts.push(await wallet.mint(offer.id));
    }
    for (const { state, amount, method, memo } of receipts)
      assert.deepEqual([state, amount, method, memo], ['done', 50n, 'bolt12', 'Tips']);
    assert.equal(new Set(receipts.map(({ id }) => id)).size, 3);
    await stage.assertHolds(t, wallet, 150n);
  });

  test('an offer without an amount takes what the payer chooses, also when a reply is lost', async (t) => {
    const [wallet, payer] = [await stage.wallet(t), await stage.wallet(t, { funds: 200 })];
    const offer = await wallet.createMintQuote(undefined, { method: 'bolt12' });
    const first = await wallet.mint(offer.id);
    assert.ok(offer.amount === 0n && first.amount >= 1000n && first.amount <= 10_000n);
    await pay(payer, offer.request, { amount: 33 });
    const { ran } = await loseReply(wallet.page, '/v1/mint/bolt12');
    assert.deepEqual([(await wallet.mint(offer.id)).amount, await ran], [33n, 200]);
    await stage.assertHolds(t, wallet, first.amount + 33n);
  });

  test('an address takes two deposits', async (t) => {
    const [wallet, payer] = [await stage.wallet(t), await stage.wallet(t, { funds: 200 })];
    const address = await wallet.createMintQuote(undefined, { method: 'onchain' });
    assert.match(address.request, /^bcrt1/);
    const { amount, method } = await wallet.mint(address.id);
    assert.deepEqual([amount, method], [1000n, 'onchain']);
    await pay(payer, address.request, { amount: 70 });
    assert.equal((await wallet.mint(address.id)).amount, 70n);
    await stage.assertHolds(t, wallet, 1070n);
  });

  test('recoverQuote mints what an offer got after its database was lost', async (t) => {
    const [lost, payer] = [await stage.wallet(t), await stage.wallet(t, { funds: 200 })];
    await lost.createMintQuote(1);
    const offer = await lost.createMintQuote(40, { method: 'bolt12' });
    await lost.mint(offer.id);
    const wallet = await stage.twin(t, lost);
    await lost.close();
    await pay(payer, offer.request);

    await refused(payer.recoverQuote(offer.id, { method: 'bolt12', gap: 10 }), 'quote-key-not-found');
    assert.equal((await wallet.recoverQuote(offer.id, { method: 'bolt12' })).amount, 40n);
    await wallet.restore({ gap: 100 });
    await stage.assertHolds(t, wallet, 80n);
  });

  test('two offers are minted in one batch', async (t) => {
    const wallet = await stage.wallet(t);
    const batches = recordPosts(wallet.page, '/v1/mint/bolt12/batch');
    const ids = [];
    for (const amount of [12, 30]) ids.push((await wallet.createMintQuote(amount, { method: 'bolt12' })).id);
    await wallet.mintBatch(ids);
    assert.deepEqual(
      batches.map(({ body, status }) => [body.quote_amounts, status]),
      [[[12, 30], 200]],
    );
    await stage.assertHolds(t, wallet, 42n);
  });

  test("another node's offers are paid, with and without an amount", async (t) => {
    const wallet = await stage.wallet(t, { funds: 500 });
    const [fixed, open] = [await foreign(t, 100, 'bolt12'), await foreign(t, undefined, 'bolt12')];
    await refused(wallet.createMeltQuote(open), 'invalid-invoice', /no amount/);
    const paid = [
      await pay(wallet, fixed),
      await pay(wallet, open, { amount: 77 }),
      await pay(wallet, fixed),
    ];
    assert.deepEqual(
      paid.map(({ amount, method }) => [amount, method]),
      [100n, 77n, 100n].map((amount) => [amount, 'bolt12']),
    );
    await stage.assertHolds(t, wallet, 500n - paid.reduce((sum, { amount, fee }) => sum + amount + fee, 0n));
  });

  test('an address is paid, bare and in a URI', async (t) => {
    const wallet = await stage.wallet(t, { funds: 1000 });
    const address = await foreign(t, undefined, 'onchain');
    const { speeds, feeReserve } = await wallet.createMeltQuote(address, { amount: 300 });
    assert.deepEqual([speeds.length, speeds[0].feeReserve, feeReserve], [1, 6n, 6n]);
    const paid = [
      await pay(wallet, address, { amount: 300 }),
      await pay(wallet, `bitcoin:${address}?amount=0.000002`),
    ];
    for (const { outpoint } of paid) assert.match(outpoint, /^[0-9a-f]{64}:0$/);
    await stage.assertHolds(t, wallet, 500n - paid[0].fee - paid[1].fee);
  });

  test('two mints pay one invoice in parts (NUT-15)', async (t) => {
    const multi = await (await chrome.profile(t)).multi(QUIET);
    const wallets = [await stage.join(multi, { funds: 300 }), await other.join(multi, { funds: 200 })];
    const quotes = recordPosts(multi.page, '/v1/melt/quote/bolt11');
    const preview = await multi.previewPay(await stage.mint.invoice(450));
    assert.deepEqual([preview.amount, preview.transfers, preview.identified], [450n, [], false]);
    assert.deepEqual(
      preview.parts.map(({ mint }) => mint),
      [stage.mint.url, other.mint.url],
    );
    for (const { amount } of preview.parts)
      assert.ok(quotes.some(({ body }) => body.options?.mpp.amount === Number(amount) * 1000));

    const paid = await multi.pay(preview);
    assert.deepEqual([paid.state, paid.amount], ['done', 450n]);
    assert.ok(paid.fee <= preview.maxFee && paid.parts[0].partOf === paid.parts[1].partOf);
    assert.deepEqual(await multi.pay(preview), paid);
    const left = [300n, 200n].map((funds, i) => funds - paid.parts[i].amount - paid.parts[i].fee);
    await stage.assertHolds(t, wallets[0], left[0]);
    await other.assertHolds(t, wallets[1], left[1]);
  });
});
