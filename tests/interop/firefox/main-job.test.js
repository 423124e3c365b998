import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startProvider } from '../../provider/provider.js';
import { logIn, mainJob, refused } from '../../support/scenes.js';
import { startSite } from '../../support/site.js';
import { selectedMints, startMint } from '../peers/index.js';
import { firefoxProfile, launchFirefox } from './firefox.js';

let browser;
let site;
let provider;
before(async () => {
  browser = await launchFirefox();
  [site, provider] = await Promise.all([startSite(), startProvider()]);
});
after(() => Promise.all([browser?.close(), site?.stop(), provider?.stop()]));

for (const name of selectedMints()) {
  test(`Firefox logs in, mints, reloads, sends and receives: ${name}`, async (t) => {
    t.diagnostic(await browser.version());
    const mint = await startMint(name, { provider });
    t.after(mint.stop);
    const sender = await mainJob(await firefoxProfile(t, browser, site), mint, provider);
    const sent = await sender.send(21, { includeFee: true, memo: 'Lunch' });

    const profile = await firefoxProfile(t, browser, site);
    let receiver = await profile.wallet({ mint: mint.url, password: 'correct horse' });
    await logIn(receiver.auth, provider);
    assert.equal((await receiver.receive(sent.token)).memo, 'Lunch');
    await refused(sender.reclaim(sent.id), 'token-spent');

    receiver = await receiver.reload();
    assert.deepEqual(await receiver.balance(), { available: 21n, pending: 0n });
    assert.deepEqual(await sender.balance(), { available: 100n - sent.amount - sent.fee, pending: 0n });
  });
}
