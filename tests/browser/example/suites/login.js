import assert from 'node:assert/strict';
import { test } from 'node:test';
import { devMint } from '../../../support/scenes.js';
import { demo } from '../stage.js';

test('the policy comes before the login, and the requests then bear it out', async (t) => {
  const app = await demo.visit(t);
  await app.chooseMint(` ${demo.mint.url.replace('http://', '')}/ `);
  const login = app.panel('Log in');
  await app.sees(/Identified\s*getting blind tokens/, login);
  await app.sees(/Blind\s*topping up, sending, receiving and paying/, login);
  await app.sees(/Open\s*checking sent tokens and restoring/, login);
  await app.sees('Username demo, password demo');
  assert.equal(await app.panel('Balance').count(), 0);

  await app.logIn(demo.provider);
  const requests = app.panel('Requests');
  await app.sees(/Get blind tokens.*200\s*Identified/, requests);
  await app.topUp('10');
  await app.sees(/Check a top-up.*200\s*Open/, requests);
  await app.sees(/Collect ecash.*200\s*Blind/, requests);
  await app.sees('18 left');
  await app.click('Spend one on a fortune');
  await app.sees(/^“.+”$/);
  await app.sees(/GET \/fortune · 200\s*Blind/, requests);
  await app.sees('17 left');

  await demo.mint.fault({ path: '/v1/auth/blind/spend', kind: 'reply', times: Infinity });
  await app.click('Spend one on a fortune');
  await app.problem('status 503');

  const otherTab = await demo.visit(t, app.page.context());
  await otherTab.logOut();
  await login.waitFor();
  await app.sees(/^0 left/);
  await app.balanceIs(10);
  await app.click('Spend one on a fortune');
  await app.problem('log in first');
});

test('a login that the provider refuses is explained, and can be tried again', async (t) => {
  const app = await demo.visit(t);
  await app.chooseMint(demo.mint.url);
  demo.provider.intercept((ctx, next) => {
    const { redirect_uri, state } = ctx.query;
    if (!redirect_uri) return next();
    ctx.redirect(
      `${redirect_uri}?${new URLSearchParams({ error: 'access_denied', state, iss: demo.provider.url })}`,
    );
  });
  t.after(() => demo.provider.intercept());
  await app.click('Log in');
  await app.problem(/denied|declined|cancel/i);
  demo.provider.intercept();
  await app.logIn(demo.provider);
});

test('another mint is remembered, has no demo parts, and its texts stay text', async (t) => {
  const markup = '<img src=x onerror="document.title=1"><b>bold</b>';
  const patch = { name: `${markup}\u202e`, description: markup };
  const mint = await devMint(t, { autoPay: 1500 });
  for (const { fault } of [mint, demo.mint])
    await fault({ path: '/v1/info', kind: 'patch', patch, times: Infinity });
  const app = await demo.visit(t);
  const injected = app.page.locator('img, b');

  await app.click('Continue');
  await app.problem('Enter the address');
  await app.chooseMint('not a url');
  await app.problem('must be https');
  await app.chooseMint(demo.api.url);
  await app.problem(/web wallets|not .*mint/);
  await app.chooseMint(mint.url);
  await app.sees(markup, app.panel('Mints'));
  assert.doesNotMatch(await app.panel('Mints').textContent(), /\u202e/);

  const demoParts = app.page.getByText('Demo', { exact: true });
  await app.askForInvoice('50');
  assert.equal(await demoParts.count(), 0);
  await app.close('Done');
  await app.mint('<img').click();
  await app.sees(markup, app.dialog);
  assert.equal(await demoParts.count(), 0);
  for (const name of ['Log in', 'Log out']) assert.equal(await app.button(name).count(), 0);
  assert.equal(await injected.count(), 0);
  await app.close();

  await app.click('Request');
  await app.type('Amount in sats', '2');
  await app.type('What it is for (optional)', markup);
  await app.click('Create request');
  const request = await app.shared('request');
  await app.close();
  await app.paste(request);
  await app.button(/^Pay 2/).waitFor();
  await app.sees(markup, app.dialog);
  assert.equal(await injected.count(), 0);
  await app.close();

  const token = await app.send('5', markup);
  await app.sees(markup, app.dialog);
  await app.close();
  await app.receive(token);
  await app.sees('5 sat received');
  await app.sees(markup, app.dialog);
  await app.close('Done');
  await app.entry(markup).waitFor();
  await mint.fault({ path: '/v1/mint/quote', kind: 'reply', status: 400, body: { detail: '<b>bold</b>' } });
  await app.click('Top up');
  await app.type('Amount in sats', '1');
  await app.click('Create invoice');
  await app.problem('<b>bold</b>');
  assert.equal(await injected.count(), 0);

  await app.page.reload();
  await app.balanceIs(50);
  await app.setting('Switch wallet');
  await app.chooseMint(demo.mint.url);
  await app.sees(markup, app.panel('Log in'));
  assert.equal(await injected.count(), 0);
  await app.switchTo('Wallet 1');
  await app.balanceIs(50);
});

test('from the first screen to a reclaimed token by keyboard alone', async (t) => {
  const app = await demo.visit(t);
  const { keyboard } = app.page;
  const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
  async function reach(target, key = 'Tab') {
    for (let tabs = 0; !(await hasFocus(target)); tabs++) {
      assert.ok(tabs < 20, `Tab does not reach ${target}`);
      await keyboard.press(key);
    }
  }
  async function press(name, key) {
    await reach(app.button(name), key);
    await keyboard.press('Enter');
  }

  await press(/^Try the demo/);
  await press('Log in');
  await demo.provider.submitLogin(app.page);
  await app.balanceIs('10,000');
  await press('Top up');
  await keyboard.type('200\n');
  await press('Pay this invoice');
  await app.sees('200 sat added');
  assert.ok(await hasFocus(app.dialog.getByRole('heading', { name: 'added' })));
  await press('Done');
  assert.ok(await hasFocus(app.button('Top up')));

  await press('Send');
  await keyboard.type('32');
  await keyboard.press('Tab');
  await keyboard.type('Tea\n');
  await app.shared('token');
  await keyboard.press('Escape');
  assert.ok(await hasFocus(app.button('Send')));
  await press('Reclaim');
  await app.entry('Taken back').waitFor();
  assert.ok(await hasFocus(app.entry('Taken back')));

  await reach(app.page.getByLabel('Pay or receive'), 'Shift+Tab');
  await keyboard.insertText(await demo.mint.invoice(5));
  await keyboard.press('Enter');
  await app.sees('Fees, at most');
  assert.equal(await hasFocus(app.button(/^Pay 5/)), false);
  await press(/^Pay 5/);
  await app.sees('5 sat paid');
  await keyboard.press('Escape');

  await press('Settings', 'Shift+Tab');
  await press(/^Recovery phrase/);
  await press('Show recovery phrase');
  await press('I have written them down');
  await app.page.locator('dialog').waitFor({ state: 'detached' });
  assert.ok(await hasFocus(app.button('Settings')));
});
