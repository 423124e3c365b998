// Logins on pages that only a browser can play: one that logs in as it loads, and one on plain http.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { useProvider } from '../../support/one-provider.js';

const chrome = useChrome(() => ({
  '/eager.html': `<!doctype html><button>Log in</button><script type="module">
    import { MintAuth } from '/dist/auth.js';
    const auth = await MintAuth.open({ mint: mintUrl });
    document.querySelector('button').onclick = () => auth.login();
    if (auth.status === 'login-required') await auth.login().catch(({ code }) => console.log(code));
  </script>`,
}));
const stage = useProvider(chrome);

test('O1: a page that logs in as it loads stops after a denial, and a click tries again', async (t) => {
  const { mint, profile, provider } = await stage(t);
  let trips = 0;
  provider.intercept((ctx, next) => {
    const { redirect_uri, state } = ctx.query;
    if (!redirect_uri || ++trips > 1) return next();
    ctx.redirect(
      `${redirect_uri}?${new URLSearchParams({ error: 'access_denied', state, iss: provider.url })}`,
    );
  });
  await profile.context.addInitScript((mintUrl) => Object.assign(globalThis, { mintUrl }), mint.url);
  // To Chrome, anything that Playwright runs in a page is a gesture, so the page only logs.
  const page = await profile.context.newPage();
  const logged = page.waitForEvent('console', {
    predicate: (message) => message.type() === 'log',
    timeout: 0,
  });
  await page.goto(`${chrome.site.url}/eager.html`, { waitUntil: 'commit' });
  assert.deepEqual([(await logged).text(), trips], ['login-cancelled', 1]);
  await page.click('button');
  await page.waitForSelector('input[name=username]');
});

test('O8: without the APIs of a secure context, the advice of each error works', async (t) => {
  const { mint, profile, provider } = await stage(t, { autoPay: true, batMaxMint: 8 });
  await profile.context.addInitScript(() => {
    delete Crypto.prototype.subtle;
    delete Crypto.prototype.randomUUID;
    delete Navigator.prototype.locks;
    delete Navigator.prototype.storage;
  });
  const page = await profile.tab();
  await page.exposeFunction('approve', provider.approveDevice);
  provider.intercept(async (ctx, next) => {
    await next();
    if (ctx.path === '/device/auth') ctx.body.interval = 1;
  });
  const [noStore, sealed, sent] = await page.evaluate(async (url) => {
    const { MemoryStore, Wallet } = await import('nutveil');
    const problem = (options) =>
      Wallet.open({ mint: url, ...options }).catch((e) => `${e.code}: ${e.message}`);
    const problems = [await problem({}), await problem({ store: new MemoryStore(), password: 'secret' })];
    const wallet = await Wallet.open({ mint: url, store: new MemoryStore() });
    await wallet.auth.login({ flow: 'device', onCode: approve });
    await wallet.mint((await wallet.createMintQuote(8)).id);
    return [...problems, (await wallet.send(3)).token];
  }, mint.url);
  assert.match(noStore, /^storage-unavailable.*MemoryStore/);
  assert.match(sealed, /^storage-unavailable.*password/);
  assert.match(sent, /^cashuB/);
});
