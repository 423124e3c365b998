import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { tokenFrom } from '../../../support/money.js';
import { lnurlPayee } from '../../../support/payees.js';
import { devMint } from '../../../support/scenes.js';
import { plantDatabase } from '../database.js';
import { demo } from '../stage.js';

test('a newcomer gets money at both mints, transfers it, and pays from both', async (t) => {
  const app = await demo.visit(t);
  await app.click(/^Try the demo/);
  await app.holds('Open mint', '5,000');
  await app.sees(/Login\sneeded/, app.mint('Members’ mint'));
  await app.logInForGift(demo.provider);
  await app.holds('Members’ mint', '5,000');

  await app.click('Transfer');
  await app.pick('From', demo.openMint, 'Open mint');
  await app.pick('To', demo.openMint, 'Open mint');
  await app.type('Amount in sats', '1,000');
  await app.click('Transfer', app.dialog);
  await app.problem('two different mints');
  await app.pick('To', demo.mint, 'Members’ mint');
  await app.type('Fees, at most (optional)', '1');
  await app.click('Transfer', app.dialog);
  await app.problem(/fee/);
  await app.type('Fees, at most (optional)', '');
  await app.click('Transfer', app.dialog);
  await app.sees('1,000 sat moved');
  const fee = Number((await app.dialog.getByText('The fees came to').textContent()).match(/\d+/));
  await app.close('Done');
  await app.holds('Members’ mint', '6,000');
  await app.holds('Open mint', (4000 - fee).toLocaleString('en'));
  await app.entry(/Transfer.*Open mint → Members’ mint/).waitFor();
  await app.sees(/Make a payment · Open mint.*200\s*Open/, app.panel('Requests'));
  await app.sees(/Collect ecash · Members’ mint.*200\s*Blind/, app.panel('Requests'));

  const invoice = await demo.mint.invoice(8000);
  await app.paste(invoice);
  await app.sees(/First move [\d,]+\ssat from\s*Open mint.*From\s*Members’ mint/);
  await app.click(/^Pay 8,000/);
  await app.sees('8,000 sat paid');
  await app.sees('those of moving the money first');
  assert.equal((await demo.mint.payments(invoice)).timesPaid, 1);
});

test('the one field pays offers, LNURLs, Lightning addresses and on-chain addresses', async (t) => {
  const app = await demo.guest(t, '3000');
  async function pay(amount) {
    await app.type('Amount in sats', amount);
    await app.click('Review payment');
    await app.sees(/From\s*Open mint/);
    await app.click(new RegExp(`^Pay ${amount}`));
  }

  await app.click('an offer');
  await pay('11');
  await app.sees('11 sat paid');
  await app.close('Done');

  const carol = await lnurlPayee(t, demo.openMint);
  // The page's requests for example.com never leave the browser: Carol's server answers them.
  await app.page.route('https://example.com/**', async (route) => {
    const { pathname, search } = new URL(route.request().url());
    const reply = await fetch(carol.url + (pathname === '/invoice' ? pathname + search : '/terms'));
    const body = (await reply.text()).replace(carol.url, 'https://example.com');
    await route.fulfill({ body, headers: { 'Access-Control-Allow-Origin': '*' } });
  });
  await app.paste('lnurlp://example.com/terms');
  await pay('12');
  await app.sees('12 sat paid');
  await app.close('Done');

  await app.paste('carol@example.com');
  await app.sees('carol@example.com', app.dialog);
  await pay('13');
  await app.sees('13 sat paid');
  await app.close('Done');

  await app.click('an address');
  await pay('600');
  await app.sees(/The payment is on its way|600 sat paid/);
  await app.close('Done');
  await app.entry(/On-chain payment.*−600/).waitFor();
});

test('a new mint is not contacted before it is trusted, and goes only when it is empty', async (t) => {
  const mint = await devMint(t, { name: 'Stranger', units: ['sat', 'usd'] });
  const app = await demo.guest(t);
  await app.paste(await tokenFrom(mint, { amount: 5, unit: 'usd' }));
  await app.problem('handles only sats');
  await app.paste(mint.url);
  await app.sees('has not contacted this one');
  await app.close('Cancel');
  await app.paste(await tokenFrom(mint, 8));
  await app.sees(mint.url, app.dialog);
  assert.deepEqual(await mint.log(), []);
  await app.click('Trust this mint');
  await app.click('Receive', app.dialog);
  await app.close('Done');
  await app.holds('Stranger', 8);

  await app.paste(mint.url);
  await app.click('Remove this mint');
  await app.problem(/holds|ecash/);
  await app.close();
  await app.send('8');
  await app.close();
  await app.mint('Stranger').click();
  await app.click('Remove this mint');
  await app.mint('Stranger').waitFor({ state: 'detached' });
  await app.sees('Nothing here yet');
  await app.button('Transfer').waitFor({ state: 'hidden' });

  await app.click('Add a mint');
  await app.type('Mint address', mint.url);
  await app.click('Trust this mint');
  await app.close('Done');
  await app.entry(/Sent.*Stranger/).waitFor();
});

test('a wallet of the first release shows its mint, money and history', async (t) => {
  const fixture = JSON.parse(readFileSync(new URL('../../../fixtures/database-v1.json', import.meta.url)));
  const app = await demo.visit(t);
  // Its mint is long gone, and the port may be anyone's now.
  await app.page.context().route(`${fixture.mint}/**`, (route) => route.abort());
  await plantDatabase(app.page, fixture);
  const { balance, history } = fixture.expected;
  await app.balanceIs(balance.available);
  await app.sees(`${balance.pending} sat pending`);
  await app.holds('Nutveil dev mint', balance.available);
  await app.sees(new URL(fixture.mint).host, app.panel('Mints'));
  assert.equal(await app.panel('Activity').getByRole('listitem').count(), history.length);
  await app.entry(/Interrupted.*−255/).waitFor();
});
