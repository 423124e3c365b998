// Nutveil in Chrome, logging in at Keycloak to use a real mint.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { useChrome } from '../../support/browser.js';
import { eventually, logInByRedirect, mainJob, refused } from '../../support/scenes.js';
import { selectedMints, startKeycloak, startMint } from '../peers/index.js';
import { fund } from '../support/stage.js';

// The popup's callback is a page that opens the wallet, as an app's would.
const chrome = useChrome(() => ({
  '/callback.html': `<!doctype html><script type="module">
    import { MintAuth } from '/dist/auth.js';
    MintAuth.open({ mint: localStorage.getItem('mint') });
  </script>`,
}));

describe('Keycloak', () => {
  let keycloak;
  before(async () => {
    keycloak = await startKeycloak({ origin: chrome.site.url });
  });
  after(() => keycloak?.stop());

  for (const name of selectedMints()) {
    describe(name, () => {
      let mint;
      before(async () => {
        mint = await startMint(name, { provider: keycloak });
      });
      after(() => mint?.stop());

      test('the main job, by redirect', async (t) => {
        await mainJob(await chrome.profile(t), mint, keycloak);
      });

      test('a popup login', async (t) => {
        const profile = await chrome.profile(t);
        const wallet = await profile.wallet({ mint: mint.url, auth: { redirectUri: '/callback.html' } });
        await wallet.page.evaluate((url) => localStorage.setItem('mint', url), mint.url);
        const opening = profile.context.waitForEvent('page');
        const login = wallet.auth.login({ flow: 'popup' });
        const popup = await opening;
        await keycloak.submitLogin(popup);
        await login;
        await eventually(() => assert.ok(popup.isClosed()));
        assert.equal((await fund(wallet, 21)).amount, 21n);
      });

      test('a device login', async (t) => {
        const wallet = await (await chrome.profile(t)).wallet({ mint: mint.url });
        const shown = new Promise((resolve) => wallet.page.exposeFunction('showCode', resolve));
        await wallet.page.waitForFunction(() => globalThis.showCode);
        await Promise.all([
          wallet.page.evaluate(() =>
            globalThis.wallet.auth.login({ flow: 'device', onCode: globalThis.showCode }),
          ),
          shown.then(keycloak.approveDevice),
        ]);
        assert.equal((await fund(wallet, 21)).amount, 21n);
      });

      test('three tabs share each refresh, and no rotated token is used again', async (t) => {
        const ttl = 12;
        await keycloak.setAccessTokenTtl(ttl);
        t.after(() => keycloak.setAccessTokenTtl(300));
        const profile = await chrome.profile(t);
        const options = { mint: mint.url, auth: { poolSize: 2, refillDelay: false } };
        const tabs = [await profile.wallet(options), await profile.wallet(options)];
        tabs.push(await logInByRedirect(await profile.wallet(options), keycloak));
        const refreshes = [];
        profile.context.on('response', (response) => {
          const form = new URLSearchParams(response.request().postData() ?? '');
          if (form.has('refresh_token')) refreshes.push([form.get('refresh_token'), response.status()]);
        });
        const tokenOf = ({ page }) =>
          page.evaluate(() => globalThis.wallet.auth.asAuthProvider().ensureCAT());

        for (const round of [1, 2]) {
          await sleep(ttl * 1000);
          assert.equal(new Set(await Promise.all(tabs.map(tokenOf))).size, 1);
          assert.deepEqual(
            refreshes.map(([, status]) => status),
            Array(round).fill(200),
          );
        }
        assert.notEqual(refreshes[0][0], refreshes[1][0]);
        // More than the pool holds, so the mint has to accept the refreshed token.
        await Promise.all(tabs.map((tab) => fund(tab, 5)));
        assert.equal((await tabs[0].balance()).available, 15n);
      });

      test('params reach the form, and endSession comes back with the session ended', async (t) => {
        const sessions = await keycloak.activeSessions();
        const options = { mint: mint.url, auth: { params: { login_hint: 'someone' } } };
        const wallet = await logInByRedirect(await (await chrome.profile(t)).wallet(options), keycloak);
        const { page } = wallet;
        const leaving = page.waitForResponse((response) => response.url().includes('/logout?'));
        const back = page.waitForEvent('load');
        await page.evaluate(() => void globalThis.wallet.auth.logout({ endSession: true }));
        assert.equal((await leaving).status(), 302);
        await back;
        assert.deepEqual([page.url(), await keycloak.activeSessions()], [`${chrome.site.url}/`, sessions]);

        await wallet.reload();
        await page.evaluate(() => void globalThis.wallet.auth.login());
        assert.equal(await page.inputValue('input[name=username]'), 'someone');
      });

      test("loggedIn ends with Keycloak's refresh_expires_in", async (t) => {
        const wallet = await logInByRedirect(
          await (await chrome.profile(t)).wallet({ mint: mint.url }),
          keycloak,
        );
        for (const [minutes, expected] of [
          [25, true],
          [31, false],
        ]) {
          await wallet.page.clock.setFixedTime(Date.now() + minutes * 60_000);
          assert.equal(await wallet.auth.loggedIn, expected);
        }
      });

      for (const scope of ['openid', 'openid offline_access']) {
        test(`logout ends the session at Keycloak: ${scope}`, async (t) => {
          const sessions = await keycloak.activeSessions();
          const profile = await chrome.profile(t);
          const options = { mint: mint.url, auth: { scope } };
          const wallet = await logInByRedirect(await profile.wallet(options), keycloak);
          assert.equal(await keycloak.activeSessions(), sessions + 1);

          assert.deepEqual(await wallet.auth.logout(), { revoked: true });
          assert.equal(await keycloak.activeSessions(), sessions);
          await refused(wallet.createMintQuote(1), 'login-required');
          // This waits for the form, which Keycloak skips while it has a session.
          assert.equal(await (await logInByRedirect(wallet, keycloak)).auth.status, 'ready');
        });
      }
    });
  }
});
