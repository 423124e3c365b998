// Visits every screen, but for those of backups and the password, which backup.js checks on its way.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tokenFrom } from '../../../support/money.js';
import { pointCamera, startFilming } from '../camera.js';
import { checkScreen } from '../screen-check.js';
import { demo } from '../stage.js';

/** A public key whose private key this wallet does not have. */
const STRANGER = '0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798';

test('every screen fits a phone and a desktop, names its controls, and loads nothing remote', async (t) => {
  const app = await demo.visit(t);
  const { page } = app;
  const hosts = new Set();
  page.on(
    'request',
    (request) => request.url().startsWith('http') && hosts.add(new URL(request.url()).hostname),
  );
  await page.reload();

  const check = (screen) => checkScreen(app, screen);

  await app.sees('Choose a mint');
  await check('choose');
  const atBoth = (fault) => Promise.all([demo.mint, demo.openMint].map((mint) => mint.fault(fault)));
  const infos = await atBoth({ method: 'GET', path: '/v1/info', kind: 'hold' });
  await app.click(/^Try the demo/);
  await Promise.all(infos.map((info) => info.held()));
  await app.sees('Opening your wallet');
  await check('loading');
  await atBoth({ method: 'GET', path: '/v1/info', kind: 'reply', status: 503, times: Infinity });
  for (const info of infos) await info.release({ drop: true });
  await app.sees('The wallet did not open');
  await check('failure');
  for (const mint of [demo.mint, demo.openMint]) await mint.clearFaults();
  await app.click('Try again');
  await app.balanceIs('5,000');
  await check('arrival');
  await app.logInForGift(demo.provider);

  await app.click('Top up');
  await app.type('Amount in sats', '21.000');
  await app.click('Create invoice');
  await app.problem('could mean two things');
  await check('top-up');
  await app.type('Amount in sats', '21,000');
  await app.click('Create invoice');
  await app.sees('Waiting for your payment');
  await check('invoice');
  await app.click('Pay this invoice');
  await app.sees('21,000 sat added');
  await check('added');
  await app.close('Done');

  await app.click('Transfer');
  await app.type('Amount in sats', '2500');
  await check('transfer');
  await app.click('Transfer', app.dialog);
  await app.close('Done');

  await app.paste('cashuB');
  await app.problem(/./);
  await check('bad-paste');
  await app.paste(await tokenFrom(demo.openMint, 1200, { memo: 'Your half of the tickets' }));
  await app.button('Receive', app.dialog).waitFor();
  await check('receive');
  await app.click('Receive', app.dialog);
  await app.close('Done');

  await app.click('an invoice');
  await app.sees('Fees, at most');
  await check('confirm');
  await app.click(/^Pay \d/);
  await app.close('Done');

  await app.click('Send');
  await app.type('Amount in sats', '450');
  await app.type('Memo (optional)', 'Coffee and cake');
  await app.sees('You pay');
  await check('send');
  await app.click('Create token');
  await app.shared('token');
  await check('token');
  await app.close();
  await app.click('Spend one on a fortune');
  await app.sees(/^“.+”$/);
  await page.mouse.move(0, 0);
  await check('home');

  await app.click('Request');
  await app.type('Amount in sats', '300');
  await check('request');
  await app.click('Create request');
  await app.shared('request');
  await check('requested');
  await app.close();
  await app.click('Request');
  await app.click(/^Your receiving key/);
  await app.shared('key');
  await check('key');
  await app.close();
  await app.click('Send');
  await app.type('Amount in sats', '255');
  await app.dialog.getByText('Lock it to a key').click();
  await app.type('Their receiving key', STRANGER);
  await app.sees('You pay');
  await check('send-locked');
  const film = await startFilming(app);
  await app.click('Create token');
  const locked = await app.shared('token');
  await check('token-locked');
  await pointCamera(app, await film(2));
  await app.close();
  await app.click('Scan');
  await app.sees('This code is animated');
  await check('scan');
  await app.close();
  await app.paste(locked);
  await app.dialog.getByText('I have what opens it').click();
  await check('receive-locked');
  await app.close();
  await app.paste(await tokenFrom(demo.openMint, 5, { mint: `https://mint.example/${'long'.repeat(20)}` }));
  await app.sees('has not contacted this one');
  await check('trust');
  await app.close();
  await app.click('an address');
  await app.sees('Nothing is paid until you confirm');
  await check('amount');
  await app.close();
  await app.click('Add a mint');
  await check('add-mint');
  await app.close();

  await app.pay(await demo.mint.invoice(500, 'pending'));
  await app.sees('The payment is on its way');
  await check('pending');
  await app.close('Done');
  await app.pay(await demo.mint.invoice(70, 'failed'));
  await app.problem(/./);
  await app.close();
  await app.send('3', 'W'.repeat(140));
  await app.close();
  await app.topUp('2 000 000 000 000');
  await app.askForInvoice('50');
  await app.close();
  await app.mint('Members’ mint').click();
  await check('mint');
  await app.click('Log out');
  await app.sees('You are logged out');
  await check('crowded');

  await app.click('Settings');
  await check('settings');
  await app.click(/^Recovery phrase/);
  await check('phrase');
  await app.click('Show recovery phrase');
  await app.sees('Write them down');
  await check('words');
  await app.close();
  await app.setting('Restore');
  await app.type('Recovery phrase', `${'abandon '.repeat(11)}about`);
  await check('restore');
  const search = await demo.mint.fault({ path: '/v1/restore', kind: 'hold', skip: 1 });
  await app.click('Restore', app.dialog);
  await search.held();
  await check('restoring');
  await app.close('Cancel');
  await app.sees('The restore has not finished');
  await app.sees('Nothing here yet');
  await check('unfinished');
  await app.mint('Open mint').click();
  await app.click('Remove this mint');
  await app.panel('Balance').waitFor({ state: 'hidden' });
  await check('login');
  await app.setting('Switch wallet');
  await app.sees('Choose a wallet');
  await check('switch');

  assert.deepEqual([...hosts], ['127.0.0.1']);
});
