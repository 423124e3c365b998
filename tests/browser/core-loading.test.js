// The core must be ready before the user has read the login screen, and not be downloaded again after it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { brotliCompressSync, constants } from 'node:zlib';
import { openIn, useChrome } from '../support/browser.js';
import { IMMUTABLE, REVALIDATED, startHost } from '../support/host.js';
import { logInByRedirect, protectedMint } from '../support/scenes.js';

const chrome = useChrome();

const compress = (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });

/** Runs in the page. A worker says 'started' once the core is compiled and running in it. */
function noteStarts() {
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => {
        globalThis.coreStarted ||= data === 'started';
      });
    }
  };
}

for (const name of ['wallet', 'auth']) {
  test(`an open ${name} starts its core while it waits for the user to log in`, async (t) => {
    const { mint } = await protectedMint(t);
    const profile = await chrome.profile(t);
    await profile.context.addInitScript(noteStarts);
    const first = await profile[name]({ mint: mint.url });
    assert.equal(await first.page.evaluate(() => globalThis.coreStarted), true);

    // On a later visit open does not need the core, and without a reply from the mint nothing else does.
    await first.page.route(`${mint.url}/**`, () => {});
    const later = await first.reload();
    assert.equal(await (name === 'wallet' ? later.auth : later).status, 'login-required');
    await later.page.waitForFunction(() => globalThis.coreStarted);
  });
}

for (const [cacheControl, statuses] of [
  [IMMUTABLE, [200]],
  [REVALIDATED, [200, 304]],
  // The control, which shows that a second download would be seen.
  ['no-store', [200, 200]],
]) {
  test(`with ${cacheControl}, a login by redirect gets ${statuses} for the core`, async (t) => {
    const { mint, provider } = await protectedMint(t);
    const host = await startHost(chrome.site, { cacheControl, compress });
    t.after(host.stop);
    const page = await (await chrome.profile(t)).context.newPage();
    await page.goto(host.url);

    const wallet = await logInByRedirect(await openIn(page, 'wallet', { mint: mint.url }), provider);
    assert.ok((await wallet.auth.bats.topUp()) > 0);
    for (const file of ['/dist/core.wasm', '/dist/nutveil-worker.js']) {
      const replies = host.served.filter(({ path }) => path === file).map(({ status }) => status);
      assert.deepEqual(replies, statuses, file);
    }
  });
}
