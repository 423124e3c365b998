// What the suite asks of each browser besides Chrome.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startProvider } from '../../provider/provider.js';
import { openIn } from '../../support/browser.js';
import { dump, fund } from '../../support/money.js';
import { devMint, eventually, logIn, mainJob, refused } from '../../support/scenes.js';
import { startSite } from '../../support/site.js';
import { recordsUnder } from '../../support/unseal.js';
import { balance } from '../../support/wallet-setup.js';
import { selectedMints, startMint } from '../peers/index.js';

/** Completes a driver's page to the few Playwright calls that the shared scenes use. */
function asPlaywright(page) {
  return {
    ...page,
    // A navigation under way makes these fail, so they are repeated.
    fill: (selector, text) => eventually(() => page.type(selector, text)),
    waitForURL: (matches) =>
      eventually(async () => {
        const [href, state] = await page.evaluate(() => [location.href, document.readyState]);
        if (!matches(new URL(href)) || state !== 'complete') throw new Error(`The page is at ${href}.`);
      }),
  };
}

/**
 * `launch()` gives `{ profile(), close() }`. A profile has empty storage, and is `{ version, tab(url), uncaught, close() }`.
 * A tab has `evaluate`, `reload`, `url`, `type`, `press` and `isClosed`.
 */
export function testBrowser(name, launch) {
  let browser;
  let site;
  let provider;
  before(async () => {
    browser = await launch();
    [site, provider] = await Promise.all([startSite(), startProvider()]);
  });
  after(() => Promise.all([browser?.close(), site?.stop(), provider?.stop()]));

  /** Like `chrome.profile`: an uncaught error in a tab fails the test. */
  async function newProfile(t) {
    const { version, tab, uncaught, close } = await browser.profile();
    t.after(async () => {
      await close();
      if (uncaught.length > 0) throw uncaught[0];
    });
    return {
      version,
      wallet: async (options) => openIn(asPlaywright(await tab(site.url)), 'wallet', options),
    };
  }

  for (const mintName of selectedMints()) {
    test(`${name} logs in, mints, reloads, sends and receives: ${mintName}`, async (t) => {
      const mint = await startMint(mintName, { provider });
      t.after(mint.stop);
      const sender = await mainJob(await newProfile(t), mint, provider);
      const sent = await sender.send(21, { includeFee: true, memo: 'Lunch' });

      const profile = await newProfile(t);
      t.diagnostic(`${profile.version}, ${mintName} ${mint.version}`);
      let receiver = await profile.wallet({ mint: mint.url, password: 'correct horse' });
      await logIn(receiver.auth, provider);
      assert.equal((await receiver.receive(sent.token)).memo, 'Lunch');
      await refused(sender.reclaim(sent.id), 'token-spent');

      receiver = await receiver.reload();
      assert.deepEqual(await receiver.balance(), balance(21));
      assert.deepEqual(await sender.balance(), balance(100n - sent.amount - sent.fee));
    });
  }

  test(`${name} keeps a second tab at work while the password is added, changed and removed`, async (t) => {
    const [mint, profile] = [await devMint(t), await newProfile(t)];
    const [one, other] = [await profile.wallet({ mint: mint.url }), await profile.wallet({ mint: mint.url })];
    for (const next of ['correct horse', 'battery staple', undefined]) {
      await one.changePassword(next);
      await fund(other, mint, 10);
      await one.send(3);
      assert.ok(recordsUnder(await dump(other.page), next).identity);
    }
    assert.deepEqual(await (await other.reload()).balance(), balance(21));
  });
}
