import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { logIn, mainJob, protectedMint } from '../support/scenes.js';

const chrome = useChrome();

for (const profile of ['spec', 'nutshell', 'nutshell-legacy', 'cdk', 'nutmix']) {
  test(`log in, mint, reload, then send, receive, pay and restore: ${profile}`, async (t) => {
    const { mint, provider } = await protectedMint(t, { profile, autoPay: true, feePpk: 100 });
    const wallet = await mainJob(await chrome.profile(t), mint, provider);

    const sent = await wallet.send(77, { memo: 'Lunch' });
    // Only now: opening a wallet does not wait for its core.
    assert.equal(wallet.page.workers().length, 1);
    const received = await wallet.receive(sent.token);
    assert.equal(received.amount + received.fee, 77n);
    assert.equal(received.memo, 'Lunch');

    const quote = await wallet.createMeltQuote(await mint.invoice(20));
    const paid = await wallet.melt(quote.id);
    assert.equal(paid.state, 'done');
    const available = 100n - sent.fee - received.fee - 20n - paid.fee;
    assert.deepEqual(await wallet.balance(), { available, pending: 0n });
    assert.equal(BigInt((await mint.books('sat')).outstanding), available);

    const mnemonic = await wallet.exportMnemonic();
    const copy = await wallet.reload({ name: 'copy', mnemonic });
    await logIn(copy.auth, provider);
    assert.deepEqual(await copy.restore(), { available, pending: 0n });
  });
}
