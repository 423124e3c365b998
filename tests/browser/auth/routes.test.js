// Where auth.fetch will not go, and what a browser adds to a request or blocks.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuote, fetchIn, listenTo, loggedIn, QUOTE, withoutLogin } from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { requestsTo } from '../../support/money.js';
import { devMint, refused } from '../../support/scenes.js';

const chrome = useChrome();

test('under a base path, auth.fetch reaches the mint in every spelling and nothing beside it', async (t) => {
  const { auth, mint } = await loggedIn(t, chrome, { basePath: '/Bitcoin' });
  await askQuote(auth);
  for (const path of ['v1/keysets', `${mint.url}/v1/keysets`, '/v1/x/../keysets#fragment']) {
    assert.equal((await fetchIn(auth, path)).status, 200, path);
  }

  const other = await devMint(t);
  const { origin, host } = new URL(mint.url);
  await mint.clearLog();
  for (const path of [
    `${other.url}/Bitcoin${QUOTE}`,
    `//${new URL(other.url).host}${QUOTE}`,
    `${origin}${QUOTE}`,
    `${origin}/BitcoinCash${QUOTE}`,
    `${origin}/bitcoin${QUOTE}`,
    `http://user@${host}/Bitcoin${QUOTE}`,
    `/..${QUOTE}`,
    '/v1/%2e%2e/%2E%2E/x',
    '/v1\\..\\..\\x',
    '/v1/.\t./.\n./x',
    '/v1/..%2f..%2Fx',
    '/v1%5c%2e%2e%5cx',
    '/v1/..;/..;/x',
    'data:text/plain,x',
  ]) {
    await refused(fetchIn(auth, path, { method: 'POST' }), 'invalid-url');
  }
  assert.deepEqual([await mint.log(), await other.log()], [[], []]);
});

test("a caller's request cannot add cookies, a referrer or its own credentials, and a bad one costs no BAT", async (t) => {
  const { auth, mint, profile } = await withoutLogin(t, chrome);
  await profile.context.addCookies([{ name: 'visitor', value: '1', url: mint.url }]);
  await auth.bats.topUp();
  const events = await listenTo(auth, 'request');
  const headers = { 'Clear-auth': 'mine', 'Blind-auth': 'mine' };
  await fetchIn(auth, '/v1/keysets', { headers, credentials: 'include', referrerPolicy: 'unsafe-url' });
  const [{ headers: sent }] = await requestsTo(mint, '/v1/keysets');
  assert.deepEqual(
    ['cookie', 'referer', 'clear-auth', 'blind-auth'].filter((name) => name in sent),
    [],
  );

  for (const init of [null, { method: 'POST', headers: { 'bad name': '' } }, { body: 'with GET' }]) {
    await refused(fetchIn(auth, QUOTE, init), 'invalid-argument');
  }
  assert.equal(await auth.bats.count(), 5);
  await askQuote(auth);
  assert.deepEqual(await events(), [
    { method: 'GET', url: `${mint.url}/v1/keysets`, credentials: [], status: 200 },
    { method: 'POST', url: mint.url + QUOTE, credentials: ['bat'], status: 200 },
  ]);
});

test('a body that is a stream is sent again whole after a refused BAT', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome);
  await mint.fault({ path: QUOTE, kind: 'reply', status: 400, body: { code: 31002 } });
  const status = await auth.page.evaluate(async (path) => {
    const body = new Blob(['{"amount":1,"unit":"sat"}']).stream();
    return (await auth.fetch(path, { method: 'POST', body })).status;
  }, QUOTE);
  assert.equal(status, 200);
});

test('a request that the browser blocks names CORS and the headers; a dead server does not', async (t) => {
  const { auth, mint, provider } = await loggedIn(t, chrome);
  for (const cors of ['no-auth-headers', 'off']) {
    await mint.configure({ cors });
    await refused(
      askQuote(auth),
      'request-blocked',
      /CORS.*Allow-Origin.*Content-Type, Clear-auth, Blind-auth/,
    );
  }
  await mint.configure({ cors: 'on' });
  await askQuote(auth);

  provider.intercept(async (ctx, next) => {
    await next();
    ctx.remove('Access-Control-Allow-Origin');
  });
  await refused(auth.login(), 'request-blocked', /CORS.*errors included\.$/);
  await mint.stop();
  await refused(askQuote(auth), 'network-error');
});
