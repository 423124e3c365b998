// Logins that go wrong, and providers that depart from the RFCs. Each provider is played by
// oidc-provider with its replies changed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MemoryStore, Wallet } from 'nutveil';
import { addressBar, HOME } from '../../support/address-bar.js';
import {
  alterReply,
  askQuote,
  BAT_MINT,
  listenTo,
  QUIET,
  QUOTE,
  refreshes,
} from '../../support/auth-steps.js';
import { clock, DAY, SECOND } from '../../support/clock.js';
import { core } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { useProvider } from '../../support/one-provider.js';
import { logIn, refused } from '../../support/scenes.js';

const stage = useProvider(useNode());

const DISCOVERY = '/.well-known/openid-configuration';
const CAT_ONLY = { blindAuth: false, clearRoutes: [`POST ${QUOTE}`] };
const outcome = (auth) => [auth.status, auth.loginError?.code];
const READY = ['ready', undefined];

async function inPage(t, mintOptions, options) {
  const scene = await stage(t, mintOptions);
  const bar = addressBar(t);
  return { ...scene, bar, auth: await scene.profile.auth({ mint: scene.mint.url, ...QUIET, ...options }) };
}

function deviceLogin(auth, provider, options) {
  return auth.login({ flow: 'device', onCode: provider.approveDevice, ...options });
}

test('O1: a page that logs in on every load makes one trip for a denied account', async (t) => {
  const { bar, provider, ...scene } = await inPage(t);
  const auth = await bar.logIn(scene.auth, provider, { form: { cancel: 'yes' } });
  assert.deepEqual(outcome(auth), ['login-required', 'login-cancelled']);
  await refused(auth.login(), 'login-cancelled', /declined/);
  assert.equal(bar.trips.length, 1);
  assert.deepEqual(outcome(await bar.logIn(auth, provider)), READY);
});

test('O1: so it does with a store that ends with the page', async (t) => {
  const { bar, provider, ...scene } = await inPage(t, {}, { store: new MemoryStore() });
  await bar.travel(scene.auth, provider);
  const auth = await scene.auth.reload({ store: new MemoryStore() });
  await refused(auth.login(), 'login-failed', /MemoryStore.*popup/);
  assert.deepEqual([bar.trips.length, location.href], [1, HOME]);
});

test('O1: callbacks that never reach open() end in an error too', async (t) => {
  const { bar, ...scene } = await inPage(t);
  let { auth } = scene;
  for (let trips = 0; trips < 3; trips++) {
    await bar.leaveFor(auth);
    auth = await auth.reload();
  }
  await refused(auth.login(), 'login-failed', /router/);
  await clock.pass(60 * SECOND);
  await bar.leaveFor(auth);
});

for (const [name, reply] of Object.entries({
  'a barred account': {},
  "Auth0's opaque token": { access_token: 'opaque-and-no-jwt', refresh_token: undefined },
})) {
  test(`O2: a login that the mint refuses is an error, and no login: ${name}`, async (t) => {
    const { bar, mint, provider, ...scene } = await inPage(t);
    if (!reply.access_token) await mint.refuseCats();
    alterReply(provider, '/token', reply);
    const auth = await bar.logIn(scene.auth, provider);
    assert.deepEqual(outcome(auth), ['login-required', 'cat-refused']);
    await refused(auth.login(), 'cat-refused');
    await refused(deviceLogin(auth, provider), 'cat-refused', /audience/);
    assert.deepEqual([auth.status, auth.loggedIn], ['login-required', false]);
  });
}

test('O2: a first top-up that fails for another reason keeps the login, and is heard of', async (t) => {
  const { bar, mint, provider, ...scene } = await inPage(t);
  await mint.fault({ path: BAT_MINT, kind: 'no-dleq' });
  const auth = await bar.logIn(scene.auth, provider);
  const errors = await listenTo(auth, 'error');
  await askQuote(auth);
  assert.deepEqual([outcome(auth), await errors()], [READY, ['invalid-dleq']]);
});

test('O3: params reach the provider in each flow, and override prompt', async (t) => {
  const params = { audience: 'https://mint.example', login_hint: 'first' };
  const { auth, bar, provider } = await inPage(t, {}, { scope: 'openid offline_access', params });
  const sent = async (given) => {
    const { searchParams } = await bar.leaveFor(await auth.reload(), { params: given });
    return ['audience', 'login_hint', 'prompt'].map((name) => searchParams.get(name));
  };
  assert.deepEqual(await sent(), [params.audience, 'first', 'consent']);
  assert.deepEqual(await sent({ login_hint: 'other', prompt: 'login' }), [params.audience, 'other', 'login']);
  assert.deepEqual(await sent({ prompt: '' }), [params.audience, 'first', null]);

  let form;
  provider.intercept(async (ctx, next) => {
    await next();
    if (ctx.path === '/device/auth') form = ctx.oidc.body;
  });
  const again = await auth.reload();
  await deviceLogin(again, provider);
  assert.equal(form.audience, params.audience);
  for (const bad of [{ state: 'x' }, { redirect_uri: 'x' }, { response_mode: 'x' }, { max_age: 0 }, 'x']) {
    await refused(again.login({ params: bad }), 'invalid-argument', /params/);
  }
});

test('O3: endSession leaves for the logout page of a standard provider, Cognito and Auth0', async (t) => {
  const { bar, provider, ...scene } = await inPage(t);
  const auth = await bar.logIn(scene.auth, provider);
  const leave = async (discovered) => {
    alterReply(provider, DISCOVERY, discovered);
    const result = await auth.logout({ endSession: true });
    const { pathname, searchParams } = bar.trips.at(-1);
    return { ...result, pathname, ...Object.fromEntries(searchParams) };
  };
  const client_id = provider.clientId;
  const { id_token_hint, ...standard } = await leave({ end_session_endpoint: `${provider.url}/logout` });
  assert.match(id_token_hint, /^eyJ/);
  const back = { post_logout_redirect_uri: HOME, logout_uri: HOME };
  assert.deepEqual(standard, { revoked: true, pathname: '/logout', client_id, ...back });
  const auth0 = await leave({ mfa_challenge_endpoint: `${provider.url}/mfa/challenge` });
  assert.deepEqual(auth0, { revoked: false, pathname: '/v2/logout', client_id, returnTo: HOME });

  await refused(leave({ end_session_endpoint: 'javascript:alert(1)' }), 'invalid-provider');
  await logIn(auth, provider);
  await refused(leave({}), 'unsupported', /logged out here.*prompt/);
  assert.equal(auth.loggedIn, false);
});

test('O4: no unused or empty field fails a login or a refresh', async (t) => {
  const { bar, mint, profile, provider, ...scene } = await inPage(t, CAT_ONLY);
  let { auth } = scene;
  for (const clockError of [2 * DAY, -2 * DAY]) {
    profile.setClockError(clockError);
    auth = await bar.logIn(auth, provider);
    assert.deepEqual(outcome(auth), READY);
    await auth.logout();
  }
  for (const odd of [
    { refresh_token: null, id_token: null, scope: null, expires_in: null, error: null },
    { refresh_token: '', id_token: '', token_type: '', expires_in: '' },
    { id_token: 'not.a.jwt', token_type: undefined, scope: ['openid'], expires_in: 0 },
    { token_type: 'N_A', expires_in: '300', refresh_expires_in: 0 },
  ]) {
    alterReply(provider, '/token', odd);
    auth = await bar.logIn(auth, provider);
    assert.deepEqual(outcome(auth), READY, JSON.stringify(odd));
    await logIn(auth, provider);
    await askQuote(auth);
    await mint.expireCats();
    await askQuote(auth);
    await auth.logout();
  }
  assert.equal(refreshes(provider).length, 4);
  alterReply(provider, DISCOVERY, { revocation_endpoint: '', device_authorization_endpoint: null });
  assert.deepEqual(outcome(await bar.logIn(auth, provider)), READY);
});

test("O5: the issuer may be anywhere on the discovery URL's origin, and the callback must name it", async (t) => {
  const { bar, provider, ...scene } = await inPage(t, CAT_ONLY);
  const tenant = '9188040d-6c67-4c5b-b112-36a304b66dad';
  let { auth } = scene;
  for (const [name, issuer, iss, expected] of [
    ['Azure B2C', `/${tenant}/v2.0/`, `/${tenant}/v2.0/`, READY],
    ['Authentik, Auth0', '/', '/', READY],
    ['Entra for many tenants', '/{tenantid}/v2.0', `/${tenant}/v2.0`, READY],
    ['another tenant', '/one/', '/other/', ['login-required', 'login-failed']],
  ]) {
    alterReply(provider, DISCOVERY, { issuer: provider.url + issuer });
    await bar.travel(auth, provider);
    location.searchParams.set('iss', provider.url + iss);
    auth = await auth.reload();
    assert.deepEqual(outcome(auth), expected, name);
    await auth.logout();
  }
});

test("O5: Google's device flow, with verification_url and 428 while it waits", async (t) => {
  const { auth, provider } = await inPage(t, CAT_ONLY);
  const code = {};
  provider.intercept(async (ctx, next) => {
    await next();
    const { verification_uri, ...rest } = ctx.body;
    if (ctx.path === '/device/auth') ctx.body = { ...rest, verification_url: verification_uri };
    if (rest.error !== 'authorization_pending') return;
    ctx.status = 428;
    await provider.approveDevice(code);
  });
  await auth.login({ flow: 'device', onCode: (shown) => Object.assign(code, shown) });
  assert.deepEqual([auth.status, provider.requests[1].status], ['ready', 428]);
});

test('O5: an http onion provider is accepted for an onion mint, and for no other', async (t) => {
  const { mint, profile, provider } = await stage(t, CAT_ONLY);
  // Stands in for Tor: these names never reach a resolver.
  const { fetch } = globalThis;
  const onion = { mint: 'http://mint.onion', provider: 'http://login.onion' };
  const local = (url) => `${url}`.replace(onion.mint, mint.url).replace(onion.provider, provider.url);
  const tor = t.mock.method(globalThis, 'fetch', (url, init) => fetch(local(url), init));
  const patch = { nuts: { 21: { openid_discovery: onion.provider + DISCOVERY } } };
  await mint.fault({ path: '/v1/info', kind: 'patch', patch, times: Infinity });
  alterReply(provider, DISCOVERY, { issuer: onion.provider, token_endpoint: `${onion.provider}/token` });

  await refused(deviceLogin(await profile.auth({ mint: mint.url }), provider), 'invalid-provider');
  const auth = await profile.auth({ mint: onion.mint });
  await deviceLogin(auth, provider);
  assert.ok(auth.loggedIn && tor.mock.calls.some((call) => call.arguments[0] === `${onion.provider}/token`));
});

test("a refresh names the scope again if it is an API's, as Entra demands", async (t) => {
  const { bar, mint, provider, ...scene } = await inPage(t, CAT_ONLY);
  let { auth } = scene;
  for (const [scope, expected] of [
    ['openid api://mint/use', 'openid api://mint/use'],
    ['openid email', undefined],
  ]) {
    alterReply(provider, '/token', { scope });
    auth = await bar.logIn(auth, provider);
    let form;
    provider.intercept(async (ctx, next) => {
      await next();
      if (ctx.path === '/token') form = ctx.oidc.body;
    });
    await askQuote(auth);
    await mint.expireCats();
    // oidc-provider has not granted that scope, so only the request counts.
    await askQuote(auth).catch(() => {});
    assert.deepEqual([form.grant_type, form.scope], ['refresh_token', expected]);
  }
});

test('O6: an early refresh that breaks leaves the access token in use until it expires', async (t) => {
  const { auth, provider } = await inPage(t, CAT_ONLY);
  for (const [path, reply] of [
    ['/token', { status: 502 }],
    ['/token', { status: 504, body: { error: 'gateway_timeout' } }],
    ['/token', { body: '<h1>Back soon</h1>' }],
    [DISCOVERY, { status: 404 }],
  ]) {
    await logIn(auth, provider);
    provider.requests.length = 0;
    provider.intercept((ctx, next) => (ctx.path === path ? Object.assign(ctx, { body: '' }, reply) : next()));
    await clock.pass(275 * SECOND);
    await askQuote(auth);
    await askQuote(auth);
    assert.equal(auth.loggedIn, true);
    await clock.pass(26 * SECOND);
    // A refresh token that may have been taken is not sent again.
    const wasSent = path === '/token';
    assert.deepEqual([auth.loggedIn, refreshes(provider).length], [!wasSent, Number(wasSent)]);
    provider.intercept();
  }
});

test('O7: a router that changes the address just after open() loses no login, and keeps its address', async (t) => {
  const { auth, bar, mint, profile, provider } = await inPage(t);
  await bar.travel(auth, provider);
  // Twice at once, as React does in development.
  const opening = [0, 1].map(() => Wallet.open({ mint: mint.url, core, store: profile.database() }));
  bar.go(`${HOME}/balance?tab=2`);
  const wallets = await Promise.all(opening);
  await Promise.all(wallets.map((wallet) => wallet.close()));
  assert.deepEqual(
    wallets.map((wallet) => outcome(wallet.auth)),
    [READY, READY],
  );
  assert.equal(location.href, `${HOME}/balance?tab=2`);
});
