// Visits every screen. With SCREENSHOTS set to a folder, it also saves a picture of each in every look.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useDemo } from './app.js';

const demo = useDemo();
const SIZES = { phone: { width: 360, height: 740 }, desktop: { width: 1180, height: 820 } };

/** Runs in the page. */
function flaws() {
  const found = [];
  for (const box of document.querySelectorAll('html, dialog, .card, .balance, .button')) {
    if (box.scrollWidth > box.clientWidth) found.push(`overflows: ${box.tagName} ${box.className}`);
  }
  for (const control of document.querySelectorAll('input, textarea, progress, button')) {
    const name = control.ariaLabel ?? (control.labels[0] ?? control).textContent;
    if (!name) found.push(`has no name: ${control.outerHTML}`);
  }
  return found;
}

test('every screen fits a phone and a desktop, names its controls, and loads nothing remote', async (t) => {
  const app = await demo.visit(t);
  const { page } = app;
  const hosts = new Set();
  page.on(
    'request',
    (request) => request.url().startsWith('http') && hosts.add(new URL(request.url()).hostname),
  );
  await page.reload();

  async function check(screen) {
    for (const [size, viewport] of Object.entries(SIZES)) {
      await page.setViewportSize(viewport);
      assert.deepEqual(await page.evaluate(flaws), [], `${screen} on a ${size}`);
      for (const colorScheme of process.env.SCREENSHOTS ? ['dark', 'light'] : []) {
        await page.emulateMedia({ colorScheme });
        const path = `${process.env.SCREENSHOTS}/${screen}-${size}-${colorScheme}.png`;
        await page.screenshot({ path, animations: 'disabled', fullPage: (await app.dialog.count()) === 0 });
      }
    }
  }

  await app.sees('Choose a mint');
  await check('choose');
  const info = await demo.mint.fault({ method: 'GET', path: '/v1/info', kind: 'hold' });
  await app.click(/^Try the demo mint/);
  await app.sees('Opening your wallet');
  await check('loading');
  await demo.mint.fault({ method: 'GET', path: '/v1/info', kind: 'reply', status: 503, times: Infinity });
  await info.release({ drop: true });
  await app.sees('The wallet did not open');
  await check('failure');
  await demo.mint.clearFaults();
  await app.click('Try again');
  await app.sees('This mint asks you to log in');
  await check('login');
  await app.logIn(demo.provider);
  await app.sees('Nothing here yet');
  await check('empty');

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

  const token = await app.send('1200', 'Concert tickets');
  await app.close();
  await app.receive('cashuB');
  await app.problem(/./);
  await check('receive');
  await app.type('Token', token);
  await app.click('Receive', app.dialog);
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
  await app.click('Log out');
  await app.sees('You are logged out');
  await check('logged-out');
  await app.logIn(demo.provider);

  await app.click('Pay');
  await app.click('Use one for 21 sat');
  await page.waitForFunction(() => document.querySelector('textarea').value !== '');
  await check('pay');
  await app.click('Review payment');
  await app.sees('Fees, at most');
  await check('confirm');
  await app.click(/^Pay \d/);
  await app.close('Done');

  await app.click('Spend one on a fortune');
  await app.sees(/^“.+”$/);
  await page.mouse.move(0, 0);
  await check('home');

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
  await app.panel('Requests').getByText('What the mint can see').first().click();
  await check('crowded');

  await app.click('Settings');
  await check('settings');
  await app.click(/^Back up/);
  await check('backup');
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
  await check('unfinished');

  assert.deepEqual([...hosts], ['127.0.0.1']);
});
