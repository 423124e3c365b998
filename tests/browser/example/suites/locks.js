import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { MemoryStore, Wallet } from 'nutveil';
import { QrFrames } from 'nutveil/qr';
import { tokenFrom } from '../../../support/money.js';
import { payee } from '../../../support/payees.js';
import { pointCamera, startFilming } from '../camera.js';
import { demo } from '../stage.js';

test('locked tokens and payment requests between two wallets', async (t) => {
  const [alice, bob] = await Promise.all([demo.guest(t, '1000'), demo.guest(t)]);

  await t.test('a token for Bob’s key is explained to both, and only he can take it', async () => {
    await bob.click('Request');
    await bob.click(/^Your receiving key/);
    const key = await bob.shared('key');
    await bob.click('Make a new key');
    await bob.page.waitForFunction((old) => document.querySelector('dialog input').value !== old, key);
    await bob.close();

    await alice.click('Send');
    await alice.type('Amount in sats', '64');
    await alice.dialog.getByText('Lock it to a key').click();
    await alice.type('Their receiving key', 'nonsense');
    await alice.click('Create token');
    await alice.problem(/key/);
    await alice.type('Their receiving key', key);
    await alice.click('Create token');
    const token = await alice.shared('token');
    await alice.sees(new RegExp(`locked to the key ${key.slice(0, 8)}.*its sender can take it back`));
    await alice.close();
    await alice.paste(token);
    await alice.sees('This wallet cannot open it');
    assert.equal(await alice.button('Receive', alice.dialog).count(), 0);
    await alice.close();

    await bob.paste(token);
    await bob.sees('This wallet can open it');
    await bob.click('Receive', bob.dialog);
    await bob.sees('63 sat received');
    await bob.close('Done');
  });

  await t.test('a hash lock opens with its secret', async () => {
    const preimage = 'ab'.repeat(32);
    const data = createHash('sha256').update(Buffer.from(preimage, 'hex')).digest('hex');
    const secret = JSON.stringify(['HTLC', { nonce: '00'.repeat(32), data }]);
    await bob.paste(await tokenFrom(demo.openMint, { amount: 16, secret }));
    await bob.sees('locked to a secret. It can never be taken back');
    await bob.dialog.getByText('I have what opens it').click();
    await bob.type('Secret', preimage);
    await bob.click('Unlock and receive');
    await bob.sees('15 sat received');
    await bob.close('Done');
  });

  await t.test('a request is paid, and settled only by a token that meets it', async () => {
    await bob.click('Request');
    await bob.type('Amount in sats', '30');
    await bob.type('What it is for (optional)', 'Lunch');
    await bob.page.getByLabel('Have it locked').check();
    await bob.click('Create request');
    await alice.paste(await bob.shared('request'));
    await alice.sees('Lunch', alice.dialog);
    await alice.sees('wants the ecash locked');
    const film = await startFilming(alice);
    await alice.click(/^Pay 30/);
    const token = await alice.shared('token');

    await bob.type('Their payment', await tokenFrom(demo.openMint, 8));
    await bob.click('Continue', bob.dialog);
    await bob.problem(/request/);
    await pointCamera(bob, await film(new QrFrames(token).count));
    await bob.click('Scan', bob.dialog);
    await bob.sees('30 sat received');
    await bob.close('Done');
    await bob.entry(/Received for a request.*\+30/).waitFor();
    await alice.page.keyboard.press('Escape');
    await alice.entry('Paid a request').waitFor();
  });

  await t.test('a request with an address is delivered there', async (t) => {
    const headers = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': '*' };
    const shop = await payee(t, () => ({ headers }));
    const till = await Wallet.open({ mint: demo.openMint.url, store: new MemoryStore(), background: false });
    t.after(() => till.close());
    await alice.paste((await till.createPaymentRequest({ transport: shop.url })).request);
    await alice.type('Amount in sats', '12');
    await alice.click('Review payment');
    await alice.click(/^Pay 12/);
    await alice.sees('12 sat paid');
    assert.equal((await till.settleRequest(shop.seen.at(-1).body)).amount, 12n);
  });
});
