// Drives examples/wallet as a user does: by the names on its buttons and fields.
import assert from 'node:assert/strict';
import { after, afterEach, before } from 'node:test';
import { startDemo } from '../../demo/servers.js';
import { useChrome } from '../../support/browser.js';
import { eventually } from '../../support/scenes.js';

export function drive(page) {
  page.setDefaultTimeout(60_000);
  const dialog = page.getByRole('dialog');
  const button = (name, within = page) =>
    within.getByRole('button', { name, exact: typeof name === 'string' });
  const app = {
    page,
    dialog,
    button,
    panel: (name) => page.getByRole('region', { name, exact: true }),
    click: (name, within) => button(name, within).click(),
    type: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
    sees: (text, within = page) => within.getByText(text).filter({ visible: true }).first().waitFor(),
    problem: (pattern) =>
      eventually(async () =>
        assert.match((await page.getByRole('alert').allTextContents()).join(''), new RegExp(pattern)),
      ),
    balanceIs: (amount) => app.sees(new RegExp(`^${amount}\\ssat$`), app.panel('Balance')),
    entry: (text) => app.panel('Activity').getByRole('listitem').filter({ hasText: text }).first(),
    async close(name = 'Close') {
      await app.click(name, dialog);
      await page.locator('dialog').waitFor({ state: 'detached' });
    },

    async chooseMint(address) {
      await app.type('Mint address', address);
      await app.click('Continue');
    },
    async logIn(provider) {
      await app.click('Log in');
      await provider.submitLogin(page);
      await app.sees('20 left');
    },
    async askForInvoice(amount) {
      await app.click('Top up');
      await app.type('Amount in sats', amount);
      await app.click('Create invoice');
      await app.sees('Waiting for your payment');
    },
    async topUp(amount) {
      await app.askForInvoice(amount);
      await app.click('Pay this invoice');
      await app.close('Done');
    },
    /** Leaves the token's dialog open. */
    async send(amount, memo = '') {
      await app.click('Send');
      await app.type('Amount in sats', amount);
      await app.type('Memo (optional)', memo);
      await app.click('Create token');
      return app.shared('token');
    },
    shared: (what) => dialog.getByLabel(`The ${what}`, { exact: true }).inputValue(),
    async receive(text) {
      await app.click('Receive');
      await app.type('Token', text);
      await app.click('Receive', dialog);
    },
    async pay(invoice) {
      await app.click('Pay');
      await app.type('Lightning invoice', invoice);
      await app.click('Review payment');
      await app.click(/^Pay \d/);
    },
    async setting(name) {
      await app.click('Settings');
      await app.click(new RegExp(`^${name}`));
    },
    async backUp() {
      await app.setting('Back up');
      await app.click('Show recovery phrase');
      await button('I have written them down').waitFor();
      const words = await dialog.getByRole('listitem').allTextContents();
      await app.close('I have written them down');
      return words.join(' ');
    },
    async restore(phrase) {
      await app.setting('Restore');
      await app.type('Recovery phrase', phrase);
      await app.click('Restore', dialog);
    },
  };
  return app;
}

/** One browser and one demo, on free ports, for a test file. */
export function useDemo() {
  const chrome = useChrome();
  const demo = {
    /** The first screen, in a new browser profile or in another tab of `context`. */
    async visit(t, context) {
      const page = await (context ?? (await chrome.profile(t)).context).newPage();
      const app = drive(page);
      await page.goto(demo.url);
      return app;
    },
    /** Logged in at the demo mint, and topped up if there is an amount. */
    async user(t, amount) {
      const app = await demo.visit(t);
      await app.click(/^Try the demo mint/);
      await app.logIn(demo.provider);
      if (amount) await app.topUp(amount);
      return app;
    },
  };
  before(async () => void Object.assign(demo, await startDemo({})));
  afterEach(() => demo.mint.clearFaults());
  after(() => demo.stop?.());
  return demo;
}
