// BATs at services on other origins.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodeBat, fetchIn, loggedIn, withoutLogin } from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { startGatedApi } from '../../support/devmint.js';
import { listen } from '../../support/process.js';
import { devMint, refused } from '../../support/scenes.js';

const chrome = useChrome();

const fetchService = (auth, url, init) => fetchIn(auth, url, init, 'fetchService');

async function gate(t, mint, route) {
  const service = await startGatedApi({ mint, origin: chrome.site.url, route });
  t.after(() => service.stop());
  return service.url;
}

const UNMODIFIED = {
  route: { path: '/v1/checkstate', body: { Ys: [`02${'1'.padStart(64, '0')}`] } },
  options: { blindRoutes: ['POST /v1/checkstate'] },
};

for (const [profile, { route, options }] of Object.entries({
  spec: {},
  nutshell: UNMODIFIED,
  cdk: UNMODIFIED,
})) {
  test(`a gate admits a BAT once, also 50 times at once through two gates, and after a rotation: ${profile}`, async (t) => {
    const { mint, ...scene } = await loggedIn(t, chrome, { profile, ...options });
    const services = [await gate(t, mint, route), await gate(t, mint, route)];
    const auth = await scene.auth.reload({ services });
    const fortune = `${services[0]}/fortune`;
    assert.ok(JSON.parse((await fetchService(auth, fortune)).text).fortune);
    assert.equal(await auth.bats.count(), 4);

    const statuses = await auth.page.evaluate(async (origins) => {
      const init = { headers: { 'Blind-auth': await auth.bats.take() }, cache: 'no-store' };
      const ask = async (_, i) => (await fetch(`${origins[i % 2]}/fortune`, init)).status;
      return Promise.all(Array.from({ length: 50 }, ask));
    }, services);
    assert.deepEqual(statuses.sort(), [200, ...Array(49).fill(401)]);

    await mint.rotateAuthKeyset();
    assert.equal((await fetchService(auth, fortune)).status, 200);
    assert.equal(await auth.bats.count(), 4);

    await mint.stop();
    assert.equal((await fetchService(auth, fortune)).status, 503);
  });
}

test('a service gets one bare BAT and nothing else, and an unlisted origin gets no request', async (t) => {
  const seen = [];
  const handler = ({ method, url, headers }, response) => {
    const cors = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'Blind-auth' };
    if (method !== 'OPTIONS') seen.push(headers);
    const moved = url === '/moved' && method !== 'OPTIONS';
    response.writeHead(moved ? 307 : 200, url === '/no-cors' ? {} : { ...cors, Location: '/' });
    response.end(url === '/large' ? 'x'.repeat(5 * 2 ** 20) : '');
  };
  const [listed, unlisted] = [await listen(handler), await listen(handler)];
  t.after(() => Promise.all([listed.stop(), unlisted.stop()]));
  const { auth, mint, profile } = await loggedIn(t, chrome, {}, { services: [listed.url] });
  await profile.context.addCookies([{ name: 'visitor', value: '1', url: listed.url }]);
  await auth.bats.topUp();

  const asUser = `${listed.url}@${new URL(unlisted.url).host}/`;
  for (const url of [unlisted.url, asUser, '/relative', `${mint.url}/v1/info`]) {
    await refused(fetchService(auth, url), 'service-not-listed');
  }
  assert.deepEqual([seen, await auth.bats.count()], [[], 5]);

  await refused(fetchService(auth, `${listed.url}/moved`), 'redirect-refused');
  assert.equal(seen.length, 1);
  assert.deepEqual(Object.keys(decodeBat(seen[0]['blind-auth'])), ['id', 'secret', 'C']);
  assert.deepEqual(
    ['cookie', 'referer', 'clear-auth'].filter((name) => name in seen[0]),
    [],
  );
  assert.equal((await fetchService(auth, `${listed.url}/large`)).text.length, 5 * 2 ** 20);
  await refused(
    fetchService(auth, `${listed.url}/no-cors`),
    'request-blocked',
    /CORS.*headers Blind-auth\.$/,
  );
  await refused(auth.reload({ services: ['http://service.example'] }), 'invalid-url');
});

test('a service that trusts another mint costs two BATs and is named in the error', async (t) => {
  const service = await gate(t, await devMint(t, { blindAuth: true }));
  const { auth } = await withoutLogin(t, chrome, {}, { services: [service] });
  await refused(fetchService(auth, `${service}/fortune`), 'bat-refused', new RegExp(service));
  assert.equal(await auth.bats.count(), 3);
});
