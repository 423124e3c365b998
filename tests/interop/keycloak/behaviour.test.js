// Holds Keycloak to what docs/mints.md says about it. MINTS chooses the mints that must accept its tokens.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { after, before, test } from 'node:test';
import { openBlankPage } from '../peers/blank-page.js';
import { selectedMints, startKeycloak, startMint } from '../peers/index.js';
import { rawClient } from '../peers/raw-client.js';

const verifier = randomBytes(32).toString('base64url');
const challenge = {
  code_challenge_method: 'S256',
  code_challenge: createHash('sha256').update(verifier).digest('base64url'),
};

let browser;
let keycloak;
let discovery;
before(async () => {
  browser = await openBlankPage();
  keycloak = await startKeycloak({ origin: browser.origin });
  discovery = await browser.fetch(keycloak.discoveryUrl);
});
after(() => Promise.all([keycloak?.stop(), browser?.close()]));

const form = (fields) => String(new URLSearchParams({ client_id: keycloak.clientId, ...fields }));

const post = (endpoint, fields) =>
  browser.fetch(discovery[`${endpoint}_endpoint`], {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: form(fields),
  });

const refresh = (tokens) =>
  post('token', { grant_type: 'refresh_token', refresh_token: tokens.refresh_token });

async function logIn(scope) {
  const { page, origin } = browser;
  const redirect = { redirect_uri: `${origin}/callback` };
  // With its cookies Keycloak would skip the form.
  await page.context().clearCookies();
  const query = form({ response_type: 'code', scope, ...redirect, ...challenge });
  await page.goto(`${discovery.authorization_endpoint}?${query}`);
  await keycloak.submitLogin(page);
  await page.waitForURL(`${origin}/**`);
  const code = new URL(page.url()).searchParams.get('code');
  return post('token', { grant_type: 'authorization_code', code, code_verifier: verifier, ...redirect });
}

for (const scope of ['openid', 'openid offline_access']) {
  test(`login, refresh and revocation with "${scope}"`, async () => {
    const tokens = await refresh(await logIn(scope));
    assert.equal(tokens.refresh_expires_in === 0, scope.includes('offline_access'));
    assert.equal(await keycloak.activeSessions(), 1);
    await post('revocation', { token: tokens.refresh_token });
    assert.equal(await keycloak.activeSessions(), 0);
    assert.equal((await refresh(tokens)).error, 'invalid_grant');
  });
}

test('reusing a refresh token ends the login', async () => {
  const first = await logIn('openid');
  const second = await refresh(first);
  assert.equal((await refresh(first)).error, 'invalid_grant');
  assert.equal((await refresh(second)).error, 'invalid_grant');
});

for (const name of selectedMints()) {
  test(`${name} accepts its access token`, async (t) => {
    const mint = await startMint(name, { provider: keycloak });
    t.after(mint.stop);
    const { access_token: token } = await logIn('openid');
    const client = await rawClient(mint, keycloak);
    assert.equal((await client.requestBats(1, token)).status, 200);
  });
}

test('the device flow needs PKCE too', async () => {
  assert.equal((await post('device_authorization', { scope: 'openid' })).status, 'blocked');
  await keycloak.setAccessTokenTtl(77);
  const device = await post('device_authorization', { scope: 'openid', ...challenge });
  await keycloak.approveDevice({ verificationUri: device.verification_uri, userCode: device.user_code });
  const tokens = await post('token', {
    grant_type: 'urn:ietf:params:oauth:grant-type:device_code',
    device_code: device.device_code,
    code_verifier: verifier,
  });
  assert.ok(tokens.expires_in >= 76 && tokens.expires_in <= 77);
});
