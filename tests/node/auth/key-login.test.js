// The two proposed logins by a key from the seed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuote, fetchIn, QUOTE, QUOTE_REQUEST } from '../../support/auth-steps.js';
import { HOUR } from '../../support/clock.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, refused } from '../../support/scenes.js';

const node = useNode();

const MELT_QUOTE = '/v1/melt/quote/bolt11';
const SCHEMES = {
  'linking-key': { challenge: '/v1/auth/challenge', answer: '/v1/auth', key: /^0[23][\da-f]{64}$/ },
  'schnorr-oauth': {
    challenge: '/oauth/authorize/challenge',
    answer: '/v1/oauth/authorize',
    key: /^[\da-f]{64}$/,
  },
};

async function restrictedMint(t, keyLogin, options) {
  const restrictedMethods = ['/mint/quote/bolt11', '/mint/bolt11', '/melt/quote/bolt11', '/melt/bolt11'];
  const mint = await devMint(t, {
    keyLogin,
    restrictedMethods,
    autoPay: true,
    registration: false,
    ...options,
  });
  const profile = await node.profile(t);
  return {
    mint,
    profile,
    wallet: await profile.wallet({ mint: mint.url, auth: { keyLogin }, background: false }),
  };
}

async function registered(...setup) {
  const scene = await restrictedMint(...setup);
  await scene.mint.registerKey(await scene.wallet.auth.loginKey());
  return scene;
}

for (const [scheme, routes] of Object.entries(SCHEMES)) {
  test(`${scheme}: a registered key mints and melts, and no swap carries its token`, async (t) => {
    const { mint, wallet } = await restrictedMint(t, scheme);
    const { mint: minting, melt, send, receive } = await wallet.auth.policy;
    assert.deepEqual([minting, melt, send, receive], ['identified', 'identified', 'open', 'open']);
    assert.equal(await wallet.auth.status, 'ready');
    await refused(wallet.createMintQuote(64), 'key-login-refused', /loginKey/);

    const key = await wallet.auth.loginKey();
    assert.match(key, routes.key);
    await mint.registerKey(key);
    await wallet.mint((await wallet.createMintQuote(64)).id);
    await wallet.receive((await wallet.send(33)).token);
    assert.equal(
      (await wallet.melt((await wallet.createMeltQuote(await mint.invoice(20))).id)).state,
      'done',
    );

    assert.ok((await requestsTo(mint, '/v1/swap')).length > 0);
    for (const { path, headers } of await mint.log()) {
      assert.equal('authorization' in headers, /^\/v1\/m(int|elt)\//.test(path), path);
    }
  });

  test(`${scheme}: a token is kept across a reload, and renewed when it expires or is refused`, async (t) => {
    const { mint, ...scene } = await registered(t, scheme, { absoluteExpiry: scheme === 'linking-key' });
    const statuses = async () => (await requestsTo(mint, QUOTE)).map(({ status }) => status);
    const logins = async () => (await requestsTo(mint, routes.answer)).length;
    await Promise.all([askQuote(scene.wallet), askQuote(scene.wallet)]);
    const wallet = await scene.wallet.reload();
    await askQuote(wallet);
    assert.equal(await logins(), 1);

    await mint.clearLog();
    await mint.expireBearerTokens();
    await askQuote(wallet);
    assert.deepEqual([await statuses(), await logins()], [[401, 200], 1]);

    await mint.clearLog();
    scene.profile.setClockError(HOUR);
    await askQuote(wallet);
    assert.deepEqual([await statuses(), await logins()], [[200], 1]);

    const fault = await mint.fault({ path: QUOTE, kind: 'reply', status: 401, times: Infinity });
    await refused(askQuote(wallet), 'key-login-refused');
    assert.equal(await fault.hits(), 2);
  });

  test(`${scheme}: a replayed or expired challenge, and a token for another action, are refused`, async (t) => {
    const { mint, wallet } = await registered(t, scheme);
    await askQuote(wallet);
    const [{ body }] = await requestsTo(mint, routes.answer);
    assert.equal(
      (await fetchIn(wallet, routes.answer, { method: 'POST', body: JSON.stringify(body) })).status,
      401,
    );

    const { authorization } = (await requestsTo(mint, QUOTE))[0].headers;
    const request = JSON.stringify({ request: await mint.invoice(1), unit: 'sat' });
    const statusWithToken = async (path, init) =>
      (await fetch(mint.url + path, { ...init, headers: { authorization } })).status;
    assert.equal(await statusWithToken(QUOTE, QUOTE_REQUEST), 200);
    assert.equal(await statusWithToken(MELT_QUOTE, { method: 'POST', body: request }), 401);

    await wallet.auth.logout();
    const fault = await mint.fault({ method: 'GET', path: routes.challenge, kind: 'hold', when: 'after' });
    const late = refused(askQuote(wallet), 'key-login-refused');
    await fault.held();
    await mint.expireChallenges();
    await fault.release();
    await late;
    await askQuote(wallet);
  });
}

test('linking-key registers by itself where it may, and two mints see unrelated keys', async (t) => {
  const { mint, profile, wallet } = await restrictedMint(t, 'linking-key', { registration: true });
  const second = await devMint(t, { keyLogin: 'linking-key' });
  const auth = await profile.auth({ mint: second.url, keyLogin: 'linking-key' });
  await askQuote(wallet);
  await auth.register();
  const keys = [await wallet.auth.loginKey(), await auth.loginKey()];
  assert.deepEqual([await mint.registeredKeys(), await second.registeredKeys()], [[keys[0]], [keys[1]]]);
  assert.notEqual(keys[0].slice(2), keys[1].slice(2));

  const restored = await wallet.reload({ name: 'restored', mnemonic: await wallet.exportMnemonic() });
  assert.equal(await restored.auth.loginKey(), keys[0]);
});

test('without the opt-in, or with the wrong scheme or no seed, the error explains what to do', async (t) => {
  const { mint, profile, wallet } = await restrictedMint(t, 'linking-key');
  const unwilling = await wallet.reload({ auth: {} });
  await mint.clearLog();
  assert.equal(await unwilling.auth.policy.mint, 'identified');
  await refused(unwilling.createMintQuote(1), 'key-login-required', /all yours.*keyLogin/);
  assert.deepEqual(
    (await mint.log()).filter(({ path }) => /auth|quote/.test(path)),
    [],
  );

  const mistaken = await wallet.reload({ auth: { keyLogin: 'schnorr-oauth' } });
  await refused(mistaken.createMintQuote(1), 'key-login-refused', /does not serve 'schnorr-oauth'/);
  await refused(mistaken.auth.register(), 'unsupported');
  const seedless = await profile.auth({ mint: mint.url, name: 'no wallet', keyLogin: 'linking-key' });
  await refused(askQuote(seedless), 'invalid-argument', /seed/);
});

test("today's NUT-15 is no key login, and a swap is not restricted even if the mint lists it", async (t) => {
  const mint = await devMint(t, { autoPay: true });
  const nuts = {
    15: { methods: [{ method: 'bolt11', unit: 'sat', mpp: true }] },
    16: { methods: ['/swap', '/v1/swap', '/'].map((method) => ({ method, restricted: true })) },
  };
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts }, times: Infinity });
  const wallet = await (await node.profile(t)).wallet({
    mint: mint.url,
    auth: { keyLogin: 'linking-key' },
  });
  assert.deepEqual([...new Set(Object.values(await wallet.auth.policy))], ['open']);
  await wallet.mint((await wallet.createMintQuote(8)).id);
  await wallet.receive((await wallet.send(3)).token);
  assert.deepEqual(
    (await mint.log()).filter(({ path, headers }) => headers.authorization || path.includes('auth')),
    [],
  );
});
