import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MemoryStore, Wallet } from 'nutveil';
import { plantDatabase } from '../database.js';
import { demo } from '../stage.js';

test('top up, send with a preview, receive and pay; a second tab and a reload keep up', async (t) => {
  const app = await demo.user(t);
  const otherTab = await demo.visit(t, app.page.context());
  await otherTab.sees('Nothing here yet');

  await app.askForInvoice(' 1,000 ');
  await app.dialog.getByRole('img', { name: 'QR code of the invoice' }).waitFor();
  await app.close();
  await app.click('Show invoice', app.entry('Waiting for the invoice to be paid'));
  assert.match(await app.shared('invoice'), /^lnbc/);
  await app.click('Pay this invoice');
  await app.sees('1,000 sat added');
  await app.close('Done');
  await otherTab.balanceIs('1,000');
  await otherTab.sees('18 left');

  await app.click('Send');
  await app.type('Amount in sats', '100');
  await app.sees(/They get\s*99\ssat/);
  await app.page.getByLabel('Cover their fee').check();
  await app.sees(/They get\s*100\ssat/);
  const cost = Number.parseInt(await app.dialog.getByRole('definition').last().textContent(), 10);
  await app.click('Create token');
  await app.dialog.getByRole('img', { name: 'QR code of the token' }).waitFor();
  await app.balanceIs(1000 - cost);
  await app.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.click('Copy');
  await app.sees('Copied');
  const token = await app.page.evaluate(() => navigator.clipboard.readText());
  assert.equal(token, await app.shared('token'));
  await otherTab.entry('Waiting to be redeemed').waitFor();

  const friend = await demo.user(t);
  await friend.receive(`Here you are: ${token} Enjoy!`);
  await friend.sees('100 sat received');
  await app.sees('The token was redeemed');
  await friend.close('Done');

  await friend.click('an invoice');
  await friend.sees(/From\s*Members’ mint \(127/);
  await friend.sees('This does not carry your login');
  await friend.sees(/Fees, at most\s*3\ssat/);
  await friend.balanceIs(100);
  await friend.click(/^Pay 21/);
  await friend.sees('21 sat paid');
  await friend.sees('The fees came to 2 sat');

  await friend.page.reload();
  await friend.balanceIs(77);
  await friend.entry(/Lightning payment.*−21\ssat/).waitFor();
  await friend.sees(/Logged\sin/, friend.mint('Members’ mint'));
});

test('pending items say what they wait for, and can be shown again, reclaimed or cancelled', async (t) => {
  const app = await demo.user(t, '500');
  const token = await app.send('64');
  await app.page.reload();
  await app.click('Show token', app.entry('Waiting to be redeemed'));
  assert.equal(await app.shared('token'), token);
  await app.close();
  await app.click('Reclaim');
  await app.sees('63 sat is back in your wallet');
  await app.entry('Taken back').waitFor();
  await app.receive(token);
  await app.problem('already been redeemed');
  await app.close();

  await demo.mint.fault({ path: '/v1/melt/bolt11', kind: 'reply', status: 503, times: Infinity });
  await app.pay(await demo.mint.invoice(7));
  await app.problem('not working at the moment');
  await app.close();
  await app.click('Cancel', app.entry('Waiting for the mint'));
  await app.entry('You cancelled it').waitFor();
  await demo.mint.clearFaults();

  const invoice = await demo.mint.invoice(100, 'pending');
  await app.pay(invoice);
  await app.sees('The payment is on its way');
  await app.close('Done');
  await app.sees(/^10\d\ssat pending$/);
  await app.click('Check now', app.entry('Waiting for Lightning'));
  await app.sees('Waiting for Lightning.');
  await demo.mint.settle(invoice);
  await app.page.reload();
  await app.entry(/Lightning payment.*Fee 2\ssat/).waitFor();
  await app.panel('Balance').getByText('pending').waitFor({ state: 'detached' });
});

test('amounts are read as people type them, or refused with a reason', async (t) => {
  const app = await demo.guest(t, '2.000.000');
  await app.click('Send');
  await app.page.getByLabel('Cover their fee').check();
  const gets = (amount) => new RegExp(`They get\\s*${amount}\\ssat`);
  // Neighbours differ in their outcome, so none can pass on what the last one left.
  for (const [typed, outcome] of [
    ['1,000', gets('1,000')],
    [' 21 ', gets('21')],
    ['2 000', gets('2,000')],
    ['3\u202f000', gets('3,000')],
    ['4’000 sats', gets('4,000')],
    ['１２', gets('12')],
    ['1,00,000', gets('100,000')],
    ['1.000', 'For thousands, type 1000'],
    ['1,5', 'whole numbers'],
    ['-5', 'Enter a number'],
    ['0,500', 'whole numbers'],
    ['1e3', 'Enter a number'],
    ['1,000.50', 'whole numbers'],
    ['10 00', 'Enter a number'],
    ['0', 'at least 1 sat'],
    ['3,000,000', 'can be spent'],
    ['9'.repeat(30), 'too large'],
    ['', 'Enter an amount'],
  ]) {
    await app.type('Amount in sats', typed);
    await app.sees(outcome, app.dialog.getByRole('status'));
  }
});

test('failures are explained, and a lost reply is not called a failure', async (t) => {
  const app = await demo.user(t, '100');
  await app.paste('');
  await app.problem('Paste or scan something first');
  await app.paste('hello');
  await app.problem(/invoice/);
  await app.paste(await demo.mint.invoice(5000));
  await app.problem('hold too little');
  await app.pay(await demo.mint.invoice(10, 'failed'));
  await app.problem('payment failed');
  await app.close();
  await app.entry('Failed').waitFor();

  const invoice = await demo.mint.invoice(30);
  await app.paste(invoice);
  await app.sees('Fees, at most');
  await app.page.context().setOffline(true);
  await app.click(/^Pay 30/);
  await app.problem('may still go through');
  await app.close();
  await app.entry('Waiting for the mint').waitFor();
  await app.page.context().setOffline(false);
  await app.entry(/Lightning payment.*−30\ssat\s*Fee/).waitFor();
  await app.page.getByText('Waiting for the mint').waitFor({ state: 'detached' });
});

test('a long history comes in pages', async (t) => {
  // The SDK is quicker at filling a history than the dialogs are.
  const store = new MemoryStore();
  const wallet = await Wallet.open({ mint: demo.openMint.url, store, background: false });
  for (let amount = 1; amount <= 22; amount++) await wallet.createMintQuote(amount);
  await wallet.close();
  const keys = await store.keys('');
  const records = Object.fromEntries((await store.read(keys)).map((value, i) => [keys[i], value]));
  const app = await demo.visit(t);
  await plantDatabase(app.page, { mint: demo.openMint.url, records });
  const entries = app.panel('Activity').getByRole('listitem');
  await app.button('Show older').waitFor();
  assert.equal(await entries.count(), 20);
  await app.click('Show older');
  await app.button('Show older').waitFor({ state: 'hidden' });
  const amounts = (await entries.allTextContents()).map((text) => Number(text.match(/\+(\d+)/)[1]));
  assert.deepEqual(
    amounts,
    Array.from({ length: 22 }, (_, index) => 22 - index),
  );
});
