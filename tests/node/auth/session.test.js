// The life of a login: status, refresh, lapse and logout.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  askQuote,
  askQuotes,
  BAT_MINT,
  batsSeen,
  fetchIn,
  holdTokenReply,
  listenTo,
  loggedIn,
  loggedOut,
  logInExpired,
  QUIET,
  QUOTE,
  refreshes,
  withoutLogin,
} from '../../support/auth-steps.js';
import { clock, HOUR, SECOND } from '../../support/clock.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';

const node = useNode();

const CAT_ONLY = { blindAuth: false, clearRoutes: [`POST ${QUOTE}`] };
const OPEN = {
  mint: 'open',
  melt: 'open',
  send: 'open',
  receive: 'open',
  restore: 'open',
  checkState: 'open',
  topUp: 'open',
};
const BLIND = { ...OPEN, mint: 'blind', melt: 'blind', send: 'blind', receive: 'blind' };

test('an open mint needs nothing, and gets nothing', async (t) => {
  const mint = await devMint(t);
  const auth = await (await node.profile(t)).auth({ mint: mint.url });
  assert.deepEqual([await auth.status, await auth.policy], ['not-required', OPEN]);
  await askQuote(auth);
  assert.deepEqual(await batsSeen(mint), []);
  await refused(auth.login(), 'unsupported');
  await refused(auth.bats.take(), 'unsupported');
  assert.deepEqual(await auth.logout(), { revoked: false });
});

test('a mint whose BATs need no login works without one', async (t) => {
  const { auth, mint } = await withoutLogin(t, node);
  assert.deepEqual([await auth.status, await auth.policy], ['not-required', BLIND]);
  await askQuotes(auth, 7);
  assert.equal((await batsSeen(mint)).length, 7);
});

test('a mint with routes for the CAT alone shows them as identified', async (t) => {
  const { auth, mint, provider } = await loggedOut(t, node, CAT_ONLY);
  assert.deepEqual(
    [await auth.status, await auth.policy],
    ['login-required', { ...OPEN, mint: 'identified' }],
  );
  await refused(askQuote(auth), 'login-required');
  assert.deepEqual(await requestsTo(mint, QUOTE), []);
  await logIn(auth, provider);
  await askQuote(auth);
  await fetchIn(auth, '/v1/keysets');
  const identified = (await mint.log()).filter(({ headers }) => headers['clear-auth']);
  assert.deepEqual(
    identified.map(({ path }) => path),
    [QUOTE],
  );
});

test('setTokens logs every tab in, refuses what is no token, and lapses without a refresh token', async (t) => {
  const { auth, mint, profile, provider } = await loggedOut(t, node);
  assert.deepEqual(await auth.policy, { ...BLIND, topUp: 'identified' });
  const statuses = await listenTo(await profile.auth(auth.options), 'status');
  await refused(auth.setTokens({}), 'invalid-argument');
  await refused(auth.setTokens({ accessToken: 'two\nlines' }), 'login-failed');
  await auth.setTokens({ accessToken: (await provider.issueTokens()).access_token });
  await eventually(async () => assert.deepEqual(await statuses(), ['ready']));

  await mint.refuseCats();
  await refused(auth.bats.topUp(), 'login-required');
  await eventually(async () => assert.deepEqual(await statuses(), ['ready', 'login-required']));
});

test('a provider that is down does not end the login, nor stop a token that is still good', async (t) => {
  const { auth, provider } = await loggedIn(t, node, CAT_ONLY);
  const failOn = (path) =>
    provider.intercept((ctx, next) =>
      ctx.path.includes(path) ? Object.assign(ctx, { status: 503 }) : next(),
    );
  await clock.pass(275 * SECOND);
  failOn('/token');
  await askQuote(auth);

  await clock.pass(125 * SECOND);
  for (const path of ['/token', '/.well-known']) {
    failOn(path);
    await refused(askQuote(auth), 'network-error', /provider/);
    assert.equal(await auth.status, 'ready');
  }
  provider.intercept();
  await askQuote(auth);
  assert.equal(refreshes(provider).at(-1).status, 200);
});

test('logout revokes the login, drops the BATs, and reaches other tabs', async (t) => {
  const { auth, profile, provider } = await loggedOut(t, node);
  const { access_token: accessToken, refresh_token: refreshToken } = await provider.issueTokens();
  await auth.setTokens({ accessToken, refreshToken });
  await auth.bats.topUp();
  const other = await profile.auth(auth.options);
  const [statuses, counts] = [await listenTo(other, 'status'), await listenTo(other, 'bats')];

  assert.deepEqual(await auth.logout(), { revoked: true });
  await eventually(async () =>
    assert.deepEqual([await statuses(), await counts()], [['login-required'], [0]]),
  );
  await refused(askQuote(other), 'login-required');
  assert.equal(await (await auth.reload()).status, 'login-required');

  await other.setTokens({ accessToken, refreshToken, expiresIn: 0 });
  await refused(other.bats.topUp(), 'login-required', /invalid_grant/);
});

test('logout can keep the BATs, and works while the provider is down', async (t) => {
  const { auth, provider } = await loggedIn(t, node);
  await auth.bats.topUp();
  await provider.stop();
  assert.deepEqual(await auth.logout({ keepBats: true }), { revoked: false });
  await askQuotes(auth, 5);
  await refused(askQuote(auth), 'login-required');
});

test('A2: a refresh that returns after a logout is dropped and revoked', async (t) => {
  const { auth, mint, profile, provider } = await loggedOut(t, node, CAT_ONLY);
  await logInExpired(auth, provider);
  const reply = holdTokenReply(provider);
  const call = refused(askQuote(auth), 'login-required');
  const late = await reply.held;
  await (await profile.auth(auth.options)).logout();
  reply.release();
  await call;
  await eventually(() => assert.equal(provider.requests.at(-1).refresh_token, late.refresh_token));
  assert.equal(await (await auth.reload()).status, 'login-required');
  assert.deepEqual(await requestsTo(mint, QUOTE), []);
});

test('A2: BATs that arrive after a logout are dropped', async (t) => {
  const { auth, mint } = await loggedIn(t, node);
  const fault = await mint.fault({ path: BAT_MINT, kind: 'hold', when: 'after' });
  const topUp = refused(auth.bats.topUp(), 'login-required');
  await fault.held();
  await auth.logout();
  await fault.release();
  await topUp;
  assert.deepEqual([await auth.status, await auth.bats.count()], ['login-required', 0]);
});

test('A10: BATs outlast the login, and an operation that stalls without them resumes after the next', async (t) => {
  const { mint, provider } = await protectedMint(t, { autoPay: true });
  const wallet = await (await node.profile(t)).wallet({ mint: mint.url, auth: { ...QUIET, poolSize: 3 } });
  await logIn(wallet.auth, provider);
  await wallet.auth.bats.topUp();
  await mint.expireCats();
  provider.revokeAll();
  await refused(
    wallet.auth.bats.take().then(() => wallet.auth.bats.topUp()),
    'login-required',
  );
  assert.deepEqual([await wallet.auth.status, await wallet.auth.loggedIn], ['ready', false]);

  await askQuote(wallet);
  const quote = await wallet.createMintQuote(8);
  await refused(wallet.mint(quote.id), 'login-required');
  assert.equal(await wallet.auth.status, 'login-required');

  await logIn(wallet.auth, provider);
  await clock.pass(HOUR);
  assert.deepEqual(await wallet.balance(), { available: 8n, pending: 0n });
  assert.equal(await wallet.auth.loggedIn, true);
});
