// Logins by redirect and by popup, and what can come back on a callback.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  alterReply,
  askQuote,
  BAT_MINT,
  holdTokenReply,
  listenTo,
  loggedOut,
  QUIET,
} from '../../support/auth-steps.js';
import { openIn, remote, useChrome } from '../../support/browser.js';
import { requestsTo } from '../../support/money.js';
import { devMint, eventually, refused } from '../../support/scenes.js';

const chrome = useChrome();

const exchanges = (provider) =>
  provider.requests.filter((entry) => entry.grant_type === 'authorization_code');
const atCallback = (page) =>
  page.waitForURL((url) => url.origin === chrome.site.url && url.searchParams.has('state'));

async function leaveForLogin({ page }) {
  await page.evaluate(() => void auth.login());
  await page.waitForSelector('input[name=username]');
}

/** Logs in by redirect as far as the callback, where nothing has opened yet, and returns its address. */
async function reachCallback(auth, provider) {
  await leaveForLogin(auth);
  await provider.submitLogin(auth.page);
  await atCallback(auth.page);
  return new URL(auth.page.url());
}

async function openAt({ page, options }, address) {
  await page.goto(`${address}`);
  return openIn(page, 'auth', options);
}

/** Clicks a button that logs in by popup. `finished()` settles as that login does. */
async function openPopup({ page }) {
  await page.evaluate(() => {
    document.querySelector('button').onclick = () => {
      const stop = new AbortController();
      const login = auth.login({ flow: 'popup', signal: stop.signal });
      login.catch(() => {});
      Object.assign(globalThis, { finished: () => login, abortLogin: () => stop.abort() });
    };
  });
  const [popup] = await Promise.all([page.context().waitForEvent('page'), page.click('button')]);
  await popup.waitForSelector('input[name=username]');
  return { popup, finished: remote(page, ['finished']) };
}

/** Makes /callback a page that opens a MintAuth by itself, as an app's would. */
function walletOnCallback(profile, options) {
  return profile.context.addInitScript((given) => {
    if (location.pathname !== '/callback') return;
    addEventListener('DOMContentLoaded', async () => (await import('nutveil')).MintAuth.open(given));
  }, options);
}

const closed = (popup) => eventually(() => assert.ok(popup.isClosed()), 20_000);

for (const password of [undefined, 'correct horse']) {
  test(`a redirect login returns to the same address and survives reloads${password ? ', with a password' : ''}`, async (t) => {
    const { mint, provider, ...first } = await loggedOut(t, chrome, {}, { password });
    await first.auth.page.evaluate(() => history.replaceState(null, '', '/shop?item=7#pay'));
    await reachCallback(first.auth, provider);
    let auth = await openIn(first.auth.page, 'auth', first.auth.options);
    assert.equal(auth.page.url(), `${chrome.site.url}/shop?item=7#pay`);
    assert.equal(await auth.loginError, undefined);
    await eventually(async () => assert.equal(await auth.bats.count(), 5));

    auth = await auth.reload();
    assert.equal(await auth.status, 'ready');
    await askQuote(auth);
    assert.equal(await auth.bats.topUp(), 9);
    assert.equal(provider.requests.length, 1);

    const cat = (await requestsTo(mint, BAT_MINT))[0].headers['clear-auth'];
    const stored = await auth.page.evaluate(async () => {
      const store = new nutveil.IndexedDbStore();
      return (await store.read(await store.keys(''))).join();
    });
    assert.deepEqual([stored.includes(cat), stored.includes('authA')], [!password, !password]);
  });
}

test('of two mints that open on one callback page, only the one that began the login takes it', async (t) => {
  const { auth, provider } = await loggedOut(t, chrome);
  const { discoveryUrl, clientId } = provider;
  const other = { mint: (await devMint(t, { provider: { discoveryUrl, clientId } })).url, ...QUIET };
  // The other mint has a login under way too, which the user abandoned.
  await leaveForLogin(await openIn(auth.page, 'auth', other));
  const callback = await reachCallback(await openAt(auth, chrome.site.url), provider);

  const bystander = await openIn(auth.page, 'auth', other);
  assert.deepEqual([await bystander.status, await bystander.loginError], ['login-required', undefined]);
  assert.equal(auth.page.url(), callback.href);
  assert.equal(await (await openIn(auth.page, 'auth', auth.options)).status, 'ready');
});

test("the app's own OAuth callback is left alone, also while a login is abandoned", async (t) => {
  const { auth, provider } = await loggedOut(t, chrome);
  const assertLeftAlone = async (path) => {
    const opened = await openAt(auth, chrome.site.url + path);
    assert.equal(auth.page.url(), chrome.site.url + path);
    assert.equal(await opened.loginError, undefined);
  };
  await assertLeftAlone('/?code=theirs&state=theirs');
  await leaveForLogin(auth);
  await assertLeftAlone('/github?code=theirs&state=theirs');
  await assertLeftAlone('/?code=theirs&state=theirs&iss=https%3A%2F%2Fother.example');
  await assertLeftAlone('/search?error=none');
  assert.deepEqual(provider.requests, []);
});

test('A6: a callback with a wrong or missing state or iss is a named error, and its code is not sent', async (t) => {
  const { provider, ...scene } = await loggedOut(t, chrome);
  let { auth } = scene;
  for (const spoil of [
    (query) => query.set('state', 'wrong'),
    (query) => query.set('state', `${query.get('state')}x`),
    (query) => query.delete('state'),
    (query) => query.set('iss', 'https://other.example'),
    (query) => query.delete('iss'),
  ]) {
    const callback = await reachCallback(auth, provider);
    spoil(callback.searchParams);
    auth = await openAt(auth, callback);
    assert.equal(await auth.loginError.code, 'login-failed', `${spoil}`);
    assert.equal(await auth.status, 'login-required');
    assert.equal(new URL(auth.page.url()).search, '');
  }
  assert.deepEqual(provider.requests, []);
});

test('A6: a declined login is a named error, and a callback that is loaded again does nothing', async (t) => {
  const { provider, ...scene } = await loggedOut(t, chrome);
  const { page, options } = scene.auth;
  await leaveForLogin(scene.auth);
  await page.click('button[name=cancel]');
  await atCallback(page);
  const declined = await openIn(page, 'auth', options);
  assert.equal(await declined.loginError.code, 'login-cancelled');
  assert.equal(new URL(page.url()).search, '');

  const callback = await reachCallback(declined, provider);
  await openIn(page, 'auth', options);
  const again = await openAt(declined, callback);
  assert.deepEqual([await again.status, await again.loginError], ['ready', undefined]);
  assert.equal(new URL(page.url()).search, '');
  assert.equal(exchanges(provider).length, 1);
});

test('a redirectUri on another origin is refused before the page is left', async (t) => {
  const { auth } = await loggedOut(t, chrome, {}, { redirectUri: 'https://other.example/callback' });
  await refused(auth.login(), 'invalid-argument', /redirectUri/);
});

for (const withWallet of [false, true]) {
  test(`a popup logs in, on a callback page ${withWallet ? 'with' : 'without'} a wallet`, async (t) => {
    const { auth, mint, profile, provider } = await loggedOut(t, chrome, {}, { redirectUri: '/callback' });
    if (withWallet) await walletOnCallback(profile, auth.options);
    const { popup, finished } = await openPopup(auth);
    assert.equal(await popup.evaluate(() => opener), null);
    await provider.submitLogin(popup);
    await finished();
    assert.deepEqual([await auth.status, await auth.bats.count()], ['ready', 5]);
    await closed(popup);
    assert.equal(exchanges(provider).length, 1);
    assert.equal((await requestsTo(mint, BAT_MINT)).length, 1);
  });
}

test('a popup that is closed, declined, aborted or blocked gives a named error', async (t) => {
  const { auth, profile, provider } = await loggedOut(t, chrome, {}, { redirectUri: '/callback' });
  await walletOnCallback(profile, auth.options);
  const shut = await openPopup(auth);
  await shut.popup.close();
  await refused(shut.finished(), 'login-cancelled', /closed/);

  const declined = await openPopup(auth);
  await declined.popup.evaluate(() => void setTimeout(() => document.querySelector('[name=cancel]').click()));
  await refused(declined.finished(), 'login-cancelled', /declined/);

  const aborted = await openPopup(auth);
  await auth.page.evaluate(() => abortLogin());
  await refused(aborted.finished(), 'aborted');
  // Having no opener, it cannot be closed from here. But a login in it no longer counts.
  await provider.submitLogin(aborted.popup);
  await closed(aborted.popup);
  assert.deepEqual(exchanges(provider), []);

  // Playwright turns the popup blocker off. This is what a browser that blocks one returns.
  await auth.page.evaluate(() => Object.assign(globalThis, { open: () => null }) && 0);
  await refused(auth.login({ flow: 'popup' }), 'popup-blocked');
  assert.equal(await auth.status, 'login-required');
});

test("a popup that the provider's opener policy cuts off finishes the login by itself", async (t) => {
  const options = { redirectUri: '/callback', refillDelay: [0, 0] };
  const { auth, profile, provider } = await loggedOut(t, chrome, {}, options);
  provider.intercept((ctx, next) => {
    ctx.set('Cross-Origin-Opener-Policy', 'same-origin');
    return next();
  });
  await walletOnCallback(profile, { ...auth.options, refillDelay: false });
  const statuses = await listenTo(auth, 'status');
  const { popup, finished } = await openPopup(auth);
  await refused(finished(), 'login-cancelled', /opener policy/);
  await provider.submitLogin(popup);
  await eventually(async () => assert.equal(await auth.bats.count(), 5));
  assert.deepEqual(await statuses(), ['ready']);
  await closed(popup);
});

test('A2: a logout while the code is being exchanged wins, and the late tokens are revoked', async (t) => {
  const { auth, provider } = await loggedOut(t, chrome);
  const reply = holdTokenReply(provider);
  const { popup, finished } = await openPopup(auth);
  await provider.submitLogin(popup);
  const late = await reply.held;
  await auth.logout();
  reply.release();
  await refused(finished(), 'login-cancelled', /logged out/);
  assert.equal(await auth.status, 'login-required');
  await eventually(() => assert.equal(provider.requests.at(-1).refresh_token, late.refresh_token));
});

test('A4: an endpoint that is not https or loopback is refused, whichever it is', async (t) => {
  const { auth, mint, provider } = await loggedOut(t, chrome);
  const discovery = new URL(provider.discoveryUrl).pathname;
  const unsafe = [
    'javascript:alert(1)',
    'http://login.example/x',
    'data:text/html,x',
    'https://a:b@login.example',
    7,
  ];
  const deviceLogin = () =>
    auth.page.evaluate(() => auth.login({ flow: 'device', onCode() {} }).catch(({ code }) => code));
  for (const url of unsafe) {
    for (const name of ['authorization', 'token', 'device_authorization', 'revocation']) {
      alterReply(provider, discovery, { [`${name}_endpoint`]: url });
      await refused(auth.login(), 'invalid-provider', new RegExp(`${name}_endpoint`));
    }
    for (const name of ['verification_uri', 'verification_uri_complete']) {
      alterReply(provider, '/device/auth', { [name]: url });
      assert.equal(await deviceLogin(), 'invalid-provider');
    }
  }
  alterReply(provider, discovery, { issuer: 'https://other.example' });
  await refused(auth.login(), 'invalid-provider', /issuer/);

  await mint.fault({
    path: '/v1/info',
    kind: 'patch',
    patch: { nuts: { 21: { openid_discovery: unsafe[1] } } },
  });
  await refused((await auth.reload({ name: 'other' })).login(), 'invalid-provider', /discovery URL/);
});
