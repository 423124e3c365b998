import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { after, before, test } from 'node:test';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import { startProvider } from './provider.js';
import { browse } from './user.js';

const redirectUri = 'http://localhost:4321/any/path';
let provider;
before(async () => {
  provider = await startProvider();
});
after(() => provider.stop());

async function post(path, fields, headers) {
  const body = new URLSearchParams({ client_id: provider.clientId, ...fields });
  const reply = await fetch(provider.url + path, { method: 'POST', body, headers });
  const allowOrigin = reply.headers.get('access-control-allow-origin');
  return { status: reply.status, allowOrigin, ...(await reply.json().catch(() => ({}))) };
}

const refresh = (tokens, headers) =>
  post('/token', { grant_type: 'refresh_token', refresh_token: tokens.refresh_token }, headers);

async function openLogin(overrides) {
  const verifier = randomBytes(32).toString('base64url');
  const query = new URLSearchParams({
    client_id: provider.clientId,
    response_type: 'code',
    scope: 'openid offline_access',
    redirect_uri: redirectUri,
    code_challenge_method: 'S256',
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    ...overrides,
  });
  return { verifier, page: await browse(`${provider.url}/auth?${query}`) };
}

async function assertMintsAccept({ access_token: token, refresh_token: refreshToken }) {
  const keys = createRemoteJWKSet(new URL('/jwks', provider.url));
  const { payload, protectedHeader } = await jwtVerify(token, keys, { issuer: provider.url });
  const { clientId } = provider;
  assert.equal(protectedHeader.alg, 'RS256');
  assert.ok(protectedHeader.kid && refreshToken);
  assert.deepEqual(
    [payload.sub, payload.aud, payload.azp, payload.client_id],
    ['demo', [clientId], clientId, clientId],
  );
  return payload;
}

test('the code flow returns to any loopback address, after the right password', async () => {
  const { verifier, page } = await openLogin();
  const retry = await page.submit({ username: 'demo', password: 'wrong' });
  assert.match(retry.html, /Wrong username or password/);
  const { url } = await retry.submit(provider.login);
  const tokens = await post('/token', {
    grant_type: 'authorization_code',
    code: url.searchParams.get('code'),
    code_verifier: verifier,
    redirect_uri: redirectUri,
  });
  await assertMintsAccept(tokens);
  await assertMintsAccept(await refresh(tokens));
});

test('Cancel gives access_denied', async () => {
  const { url } = await (await openLogin()).page.submit({ cancel: 'yes' });
  assert.equal(url.searchParams.get('error'), 'access_denied');
});

test('a redirect off loopback, or a login without PKCE, is refused', async () => {
  assert.match((await openLogin({ redirect_uri: 'https://wallet.example/' })).page.html, /Login failed/);
  const { page } = await openLogin({ code_challenge: '', code_challenge_method: '' });
  assert.equal(page.url.searchParams.get('error'), 'invalid_request');
});

test('the device flow waits for approval', async () => {
  for (const uri of ['verification_uri', 'verification_uri_complete']) {
    const device = await post('/device/auth', { scope: 'openid' });
    const grantType = 'urn:ietf:params:oauth:grant-type:device_code';
    const poll = () => post('/token', { grant_type: grantType, device_code: device.device_code });
    assert.equal((await poll()).error, 'authorization_pending');
    const verificationUri = device[uri];
    await assert.rejects(provider.approveDevice({ verificationUri, userCode: 'WRNG-CODE' }));
    await provider.approveDevice({ verificationUri, userCode: device.user_code });
    await assertMintsAccept(await poll());
  }
});

test('reusing a refresh token revokes its grant and no other', async () => {
  const [first, other] = [await provider.issueTokens(), await provider.issueTokens()];
  await assertMintsAccept(first);
  const second = await refresh(first);
  assert.notEqual(second.refresh_token, first.refresh_token);
  assert.equal((await refresh(first)).error, 'invalid_grant');
  assert.equal((await refresh(second)).error, 'invalid_grant');
  assert.equal((await refresh(other)).status, 200);
});

test('revocation and revokeAll end grants', async () => {
  const [one, other] = [await provider.issueTokens(), await provider.issueTokens()];
  assert.equal((await post('/token/revocation', { token: one.refresh_token })).status, 200);
  assert.equal(provider.requests.at(-1).refresh_token, one.refresh_token);
  assert.equal((await refresh(one)).error, 'invalid_grant');
  provider.revokeAll();
  assert.equal((await refresh(other)).error, 'invalid_grant');
});

test('the access token lifetime can change', async () => {
  provider.setAccessTokenTtl(77);
  const { exp, iat } = await assertMintsAccept(await refresh(await provider.issueTokens()));
  assert.equal(exp - iat, 77);
});

test('an intercepted reply keeps CORS and is logged', async (t) => {
  t.after(() => provider.intercept());
  provider.intercept((ctx) => {
    ctx.status = 503;
  });
  const origin = 'http://localhost:4321';
  assert.deepEqual(await refresh({ refresh_token: 'held' }, { origin }), {
    status: 503,
    allowOrigin: origin,
  });
  const { path, grant_type: grantType, refresh_token: token, status } = provider.requests.at(-1);
  assert.deepEqual([path, grantType, token, status], ['/token', 'refresh_token', 'held', 503]);
});
