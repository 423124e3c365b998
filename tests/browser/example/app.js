// Drives examples/wallet as a user does: by the names on its buttons and fields.
import assert from 'node:assert/strict';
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
    async click(name, within) {
      // Behind another, a tab draws once a second, and a click waits for two frames.
      await page.bringToFront();
      await button(name, within).click();
    },
    type: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
    async sees(text, within = page) {
      try {
        await within.getByText(text).filter({ visible: true }).first().waitFor();
      } catch (cause) {
        throw new Error(`The page lacks ${text}. It shows:\n${await page.innerText('body')}`, { cause });
      }
    },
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

    /** Its row in the list of mints. */
    mint: (name) => button(new RegExp(`^${name}`), app.panel('Mints')),
    holds: (name, amount) => app.sees(new RegExp(`^${amount}\\ssat$`), app.mint(name)),
    pick: (label, { url }, name) =>
      page.getByLabel(label, { exact: true }).selectOption({ label: `${name} (${new URL(url).host})` }),

    async chooseMint(address) {
      await app.type('Mint address', address);
      await app.click('Continue');
    },
    async logIn(provider, left = 20) {
      await app.click('Log in', app.panel('Log in'));
      await provider.submitLogin(page);
      await app.sees(`${left} left`);
    },
    /** The demo's gift follows the login, and takes two blind tokens. */
    async logInForGift(provider) {
      await app.logIn(provider, 18);
      await app.balanceIs('10,000');
    },
    async logOut() {
      await app.mint('Members’ mint').click();
      await app.click('Log out');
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
    async paste(text) {
      await app.type('Pay or receive', text);
      await app.click('Continue', app.panel('Balance'));
    },
    async receive(text) {
      await app.paste(text);
      await app.click('Receive', dialog);
    },
    async pay(invoice) {
      await app.paste(invoice);
      await app.click(/^Pay \d/);
    },
    async setting(name) {
      await app.click('Settings');
      await app.click(new RegExp(`^${name}`));
    },
    async backUp() {
      await app.setting('Recovery phrase');
      await app.click('Show recovery phrase');
      await button('I have written them down').waitFor();
      const words = await dialog.getByRole('listitem').allTextContents();
      await app.close('I have written them down');
      return words.join(' ');
    },
    async switchTo(wallet) {
      await app.setting('Switch wallet');
      await app.click(new RegExp(`^${wallet} \\S+:`));
    },
    async restore(phrase) {
      await app.setting('Restore');
      await app.type('Recovery phrase', phrase);
      await app.click('Restore', dialog);
    },
  };
  return app;
}
