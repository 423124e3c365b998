// A broken or hostile mint or provider: a named error, nothing lost, and all well once it behaves.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import {
  AUTH_KEYS,
  alterReply,
  askQuote,
  askQuotes,
  BAT_MINT,
  loggedIn,
  loggedOut,
  logInExpired,
  withoutLogin,
} from '../../support/auth-steps.js';
import { clock, outwait } from '../../support/clock.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';

const node = useNode();

const timeout = 4000;

const BROKEN_REPLIES = [
  [{ kind: 'html' }, 'invalid-reply'],
  [{ kind: 'html', status: 502 }, 'mint-unavailable'],
  [{ kind: 'cut-off' }, 'invalid-reply'],
  [{ kind: 'nested' }, 'invalid-reply'],
  [{ kind: 'reply', status: 200, body: 'null' }, 'invalid-reply'],
  [{ kind: 'drop' }, 'network-error'],
  [{ kind: 'endless' }, 'limit-exceeded'],
  [{ kind: 'endless', ms: 100 }, 'timeout'],
  [{ kind: 'hang' }, 'timeout'],
];

async function assertEachRefused(mint, path, cases, call) {
  const codes = [];
  for (const [fault] of cases) {
    const struck = await mint.fault({ path, times: Infinity, ...fault });
    const stalls = fault.kind === 'hang' || fault.ms;
    codes.push([
      fault,
      await (stalls ? outwait(call(), struck, timeout) : call()).then(
        () => 'no error',
        ({ code }) => code,
      ),
    ]);
    await mint.clearFaults();
  }
  assert.deepEqual(codes, cases);
}

test('a batch of BATs with any flaw is refused whole', async (t) => {
  const { auth, mint } = await loggedIn(t, node);
  await askQuote(auth);
  const flaws = Object.entries({
    'no-dleq': 'invalid-dleq',
    'wrong-dleq': 'invalid-dleq',
    'other-key': 'invalid-dleq',
    reordered: 'invalid-dleq',
    'too-few': 'invalid-reply',
    'too-many': 'invalid-reply',
    'wrong-amount': 'invalid-reply',
    'wrong-id': 'invalid-reply',
    'off-curve': 'invalid-point',
  }).map(([kind, code]) => [{ kind }, code]);
  await assertEachRefused(mint, BAT_MINT, flaws, () => auth.bats.topUp());
  await assertEachRefused(mint, AUTH_KEYS, [[{ kind: 'other-key' }, 'auth-key-changed']], () =>
    auth.bats.topUp(),
  );
  assert.equal(await auth.bats.count(), 4);
  assert.equal(await auth.bats.topUp(), 9);
  await askQuotes(auth, 9);
});

for (const path of [AUTH_KEYS, BAT_MINT]) {
  test(`a broken reply from ${path} is a named error`, async (t) => {
    const { auth, mint } = await loggedIn(t, node, {}, { timeout });
    await askQuote(auth);
    await assertEachRefused(mint, path, BROKEN_REPLIES, () => auth.bats.topUp());
    assert.equal(await auth.bats.count(), 4);
    await askQuotes(auth, 5);
  });
}

/** Opens a MintAuth on a database that has not seen the mint. */
async function openAnew(profile, { options }) {
  await (await profile.auth({ ...options, name: crypto.randomUUID() })).close();
}

const listing = (length, path) => ({
  kind: 'patch',
  patch: {
    nuts: {
      22: { protected_endpoints: Array.from({ length }, (_, i) => ({ method: 'POST', path: path(i) })) },
    },
  },
});

test('broken info is a named error on the first open, and leaves stored info as it is', async (t) => {
  const { auth, mint, profile } = await withoutLogin(t, node, {}, { timeout });
  const exact = (i) => `/v1/${i}`;
  const pattern = (i) => `^/(.*a){20}${i}$`;
  const lists = [
    [listing(1000, exact), 'no error'],
    [listing(1001, exact), 'limit-exceeded'],
    [listing(100, pattern), 'no error'],
    [listing(101, pattern), 'limit-exceeded'],
    [listing(5000, pattern), 'limit-exceeded'],
  ];
  await assertEachRefused(mint, '/v1/info', [...BROKEN_REPLIES, ...lists], () => openAnew(profile, auth));

  for (const fault of [{ kind: 'hang' }, { kind: 'html' }, listing(5000, pattern)]) {
    await mint.fault({ path: '/v1/info', times: Infinity, ...fault });
    await askQuote(await auth.reload());
    await mint.clearFaults();
  }
});

test('bat_max_mint of 0 is a named error, and a billion is not taken up', async (t) => {
  const { auth, mint } = await withoutLogin(t, node, { batMaxMint: 0 }, { poolSize: undefined });
  await refused(askQuote(auth), 'bat-limit', /bat_max_mint/);
  await mint.configure({ batMaxMint: 1e9 });
  await askQuote(auth);
  assert.deepEqual(
    (await requestsTo(mint, BAT_MINT)).map(({ body }) => body.outputs.length),
    [100],
  );
});

test('a reply of 4 MiB is read, and one byte more is not', async (t) => {
  const { auth, mint } = await withoutLogin(t, node);
  const limit = 4 * 2 ** 20;
  const keys = await (await fetch(mint.url + AUTH_KEYS)).text();
  const answerWith = (size) =>
    mint.fault({ path: AUTH_KEYS, kind: 'reply', status: 200, body: keys.padEnd(size) });
  await answerWith(limit + 1);
  await refused(auth.bats.topUp(), 'limit-exceeded', /4 MiB/);
  const fault = await answerWith(limit);
  assert.deepEqual([await auth.bats.topUp(), await fault.hits()], [5, 1]);
});

const asJson = (body) => (ctx) => Object.assign(ctx, { body, type: 'json' });
const PROVIDER_FAULTS = {
  html: (ctx) => Object.assign(ctx, { body: '<!doctype html><h1>Back soon</h1>' }),
  'cut off': asJson('{"access_token":"abc'),
  nested: asJson(`${'{"a":'.repeat(100_000)}0${'}'.repeat(100_000)}`),
  endless(ctx) {
    // The client hangs up, which Koa would log.
    Object.assign(ctx, { respond: false, onerror() {} });
    ctx.res.writeHead(200);
    new Readable({
      read() {
        this.push('0'.repeat(65_536));
      },
    }).pipe(ctx.res);
  },
  'status 999': (ctx) => Object.assign(ctx, { status: 999 }),
  silent: (ctx) => Promise.all([once(ctx.res, 'close'), clock.jump(timeout)]),
};

function breakProvider(provider, path, fault) {
  provider.intercept((ctx, next) => (ctx.path === path ? PROVIDER_FAULTS[fault](ctx) : next()));
}

const codeFor = (fault, otherwise) =>
  ({ endless: 'limit-exceeded', 'status 999': 'invalid-reply', silent: 'timeout' })[fault] ?? otherwise;

const deviceLogin = (auth) => auth.login({ flow: 'device', onCode() {} });

test('broken discovery is a named error, and the login outlasts it', async (t) => {
  const { auth, provider } = await loggedOut(t, node, {}, { timeout });
  await logInExpired(auth, provider);
  for (const fault of Object.keys(PROVIDER_FAULTS)) {
    breakProvider(provider, new URL(provider.discoveryUrl).pathname, fault);
    const code = codeFor(fault, 'invalid-provider');
    await Promise.all([refused(deviceLogin(auth), code), refused(auth.bats.topUp(), code)]);
  }
  provider.intercept();
  await askQuote(auth);
});

test('a broken token reply asks for a new login, keeps the BATs, and shows no token', async (t) => {
  const { auth, provider } = await loggedIn(t, node, {}, { timeout });
  await askQuote(auth);
  for (const fault of Object.keys(PROVIDER_FAULTS)) {
    breakProvider(provider, '/token', fault);
    await logInExpired(auth, provider);
    const { detail } = await refused(auth.bats.topUp(), 'login-required');
    assert.equal(detail, codeFor(fault, 'login-failed'));
  }
  for (const change of [
    { access_token: 'two\nlines' },
    { access_token: 'x'.repeat(40_000) },
    { access_token: 7 },
  ]) {
    alterReply(provider, '/token', { ...change, refresh_token: 'the-new-secret' });
    await logInExpired(auth, provider);
    const error = await refused(auth.bats.topUp(), 'login-required');
    assert.doesNotMatch(JSON.stringify([error, error.message]), /the-new-secret|eyJ/);
  }
  assert.equal(await auth.bats.count(), 4);
  provider.intercept();
  await logInExpired(auth, provider);
  await askQuotes(auth, 5);
});

test('a broken reply at the start of a device login is a named error', async (t) => {
  const { auth, provider } = await loggedOut(t, node, {}, { timeout });
  for (const fault of Object.keys(PROVIDER_FAULTS)) {
    breakProvider(provider, '/device/auth', fault);
    await refused(deviceLogin(auth), codeFor(fault, 'invalid-provider'));
  }
});
