// What the mint's log shows: no login on a request that was blind, and no top-up beside one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  AUTH_KEYS,
  askQuote,
  askQuotes,
  BAT_MINT,
  listenTo,
  QUIET,
  QUOTE,
} from '../../support/auth-steps.js';
import { clock, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { SWAP } from '../../support/mishaps.js';
import { core, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { useProvider } from '../../support/one-provider.js';
import { logIn, refused } from '../../support/scenes.js';

const stage = useProvider(useNode());

const SWAP_NAMED = { clearRoutes: [`POST ${BAT_MINT}`, `POST ${SWAP}`] };
const named = async (mint) =>
  (await mint.log()).filter(({ headers }) => headers['clear-auth']).map(({ path }) => path);
const timesOf = async (mint, path) => (await requestsTo(mint, path)).map(({ time }) => time);

/** A MintAuth, or with `wallet` a Wallet, that has logged in and filled its pool. The log is empty. */
async function toppedUp(t, mintOptions, options, { wallet = false } = {}) {
  const scene = await stage(t, mintOptions);
  const { mint, profile, provider } = scene;
  const opened = await (wallet
    ? profile.wallet({ mint: mint.url, auth: options, background: false })
    : profile.auth({ mint: mint.url, ...options }));
  const auth = opened.auth ?? opened;
  await logIn(auth, provider);
  await auth.bats.topUp();
  await mint.clearLog();
  return { ...scene, auth, wallet: opened };
}

const withWallet = (t, mintOptions) => toppedUp(t, mintOptions, { ...QUIET, poolSize: 12 }, { wallet: true });

async function spentToken(mint) {
  const proofs = await mint.issueToken({ amount: 8 });
  await mint.spend(proofs);
  return core.encodeToken({ mint: mint.url, unit: 'sat', proofs });
}

test('P1: with separation the first request waits for quietUntil, in every tab and across a reload', async (t) => {
  const { auth, mint, profile } = await toppedUp(t, {}, { ...QUIET, separation: [10 * MINUTE, HOUR] });
  const { quietUntil } = auth;
  const wait = quietUntil - Date.now();
  assert.ok(wait > 9 * MINUTE && wait <= HOUR, `${wait}`);
  const tabs = [await profile.auth(auth.options), await auth.reload()];
  for (const tab of tabs) assert.equal(tab.quietUntil, quietUntil);
  await Promise.all(tabs.map(askQuote));
  // The mint's clock moves in whole seconds.
  for (const time of await timesOf(mint, QUOTE)) assert.ok(time > quietUntil - SECOND);
  assert.deepEqual(await named(mint), []);
});

test('P1: the top-up of an empty pool is separated too, each by another time, and a logout ends the wait', async (t) => {
  const { auth, mint } = await toppedUp(t, {}, { ...QUIET, poolSize: 1, separation: [MINUTE, HOUR] });
  await askQuote(auth);
  await mint.clearLog();
  for (let i = 0; i < 4; i++) await askQuote(auth);
  const topUps = await timesOf(mint, BAT_MINT);
  const gaps = (await timesOf(mint, QUOTE)).map((time, i) => time - topUps[i]);
  assert.ok(
    Math.min(...gaps) > 59 * SECOND && Math.max(...gaps) - Math.min(...gaps) > 10 * SECOND,
    `${gaps}`,
  );

  await auth.bats.topUp();
  await Promise.all([refused(auth.bats.take(), 'login-required'), auth.logout()]);
  assert.ok(Date.now() < auth.quietUntil);
});

test('P1: without separation nothing waits, and quietUntil still tells', async (t) => {
  const { auth } = await toppedUp(t, {}, QUIET);
  await askQuote(auth);
  const wait = auth.quietUntil - Date.now();
  assert.ok(clock.skipped < MINUTE && wait > 4 * MINUTE && wait <= HOUR, `${wait}`);
  await refused(auth.reload({ separation: 5 }), 'invalid-argument', /separation/);
});

test('P2: a swap that the mint refuses for lack of the login is not sent again until that is accepted', async (t) => {
  const { auth, mint, profile, wallet } = await withWallet(t);
  const token = await tokenFrom(mint, { amount: 8 });
  await mint.configure(SWAP_NAMED);
  await refused(wallet.receive(token), 'policy-changed', /acceptPolicy/);
  assert.deepEqual([auth.policyChanged, auth.policy.receive], [true, 'identified']);
  await askQuote(wallet);
  await refused(auth.asAuthProvider().ensureCAT(), 'policy-changed');
  assert.deepEqual(await named(mint), []);

  const other = await profile.auth({ mint: mint.url, ...QUIET });
  const statuses = await listenTo(wallet, 'status');
  await other.acceptPolicy();
  await clock.pass(SECOND);
  assert.deepEqual([auth.policyChanged, await statuses()], [false, ['ready']]);
  await wallet.resume();
  assert.deepEqual([(await wallet.balance()).available, await named(mint)], [8n, [SWAP]]);
});

for (const ofRelease of [false, true]) {
  test(`P2: nor after the info is reloaded in the background${ofRelease ? ', on a database with no stored policy' : ''}`, async (t) => {
    const { mint, profile, ...scene } = await toppedUp(t, {}, QUIET);
    await scene.auth.page.close();
    const store = profile.database();
    const policy = (await store.keys('')).find((key) => key.endsWith('/policy'));
    if (ofRelease) await store.commit(new Map([[policy, undefined]]), new Map());
    await mint.configure(SWAP_NAMED);
    for (const patterns of [true, true, false]) {
      const auth = await scene.auth.reload({ patterns });
      await clock.pass(SECOND);
      await refused(auth.fetch(SWAP, { method: 'POST', body: '{}' }), 'policy-changed');
      assert.equal(auth.policyChanged, true);
    }
    assert.deepEqual([await requestsTo(mint, SWAP), await named(mint)], [[], []]);
  });
}

test('P3: few refills follow closely on what ran the pool low, and all come within 20 minutes', async (t) => {
  const { auth, mint } = await toppedUp(t, {}, { poolSize: 8 });
  const rounds = 40;
  let tied = 0;
  for (let round = 0; round < rounds; round++) {
    await auth.bats.export((await auth.bats.count()) - 4);
    await clock.pass(30 * SECOND);
    if ((await auth.bats.count()) > 4) tied++;
    await clock.pass(20 * MINUTE);
    assert.equal(await auth.bats.count(), 12);
  }
  // One in ten is expected, and 13 or more come once in 10,000 runs.
  assert.ok(tied <= 0.3 * rounds, `${tied} of ${rounds} refills came within 30 s`);
  assert.equal((await timesOf(mint, BAT_MINT)).length, rounds);
});

test('P3: tabs and reloads share one refill time, and a time that was missed is drawn again', async (t) => {
  const { mint, profile, ...scene } = await toppedUp(t, {}, { poolSize: 8, refillDelay: [HOUR, 2 * HOUR] });
  const store = profile.database();
  const planned = async () => {
    await clock.pass(SECOND);
    const [record] = await store.read((await store.keys('')).filter((key) => key.endsWith('/refill')));
    return JSON.parse(record).lowAt;
  };
  await askQuotes(scene.auth, 6);
  const first = await planned();
  await askQuote(await scene.auth.reload());
  assert.equal(await planned(), first);

  await scene.auth.page.close();
  await clock.pass(3 * HOUR);
  await Promise.all([scene.auth.reload(), profile.auth(scene.auth.options)]);
  const second = await planned();
  assert.deepEqual(await named(mint), []);
  await clock.pass(3 * HOUR);
  const times = await timesOf(mint, BAT_MINT);
  assert.ok(times.length === 1 && Math.abs(times[0] - second) < MINUTE, `${times} for ${second}`);
});

test('P5: the pool is topped up before the login lapses, and loggedIn is true to refresh_expires_in', async (t) => {
  const { mint, profile, provider } = await stage(t);
  provider.intercept(async (ctx, next) => {
    await next();
    if (ctx.path === '/token') ctx.body.refresh_expires_in = 1800;
  });
  const auth = await profile.auth({ mint: mint.url, poolSize: 8 });
  await auth.login({ onCode: provider.approveDevice });
  const { quietUntil } = auth;
  await askQuotes(auth, 3);
  await clock.pass(30 * MINUTE);
  const [first, second] = await timesOf(mint, BAT_MINT);
  assert.ok(second - first > 14 * MINUTE && second - first < 28 * MINUTE, `${second - first}`);
  assert.deepEqual([await auth.bats.count(), auth.loggedIn, auth.quietUntil], [13, true, quietUntil]);

  const statuses = await listenTo(auth, 'status');
  await clock.pass(30 * MINUTE);
  assert.deepEqual([auth.loggedIn, await statuses()], [false, ['ready']]);
  const requests = provider.requests.length;
  await askQuotes(auth, 13);
  await refused(askQuote(auth), 'login-required');
  assert.equal(provider.requests.length, requests);
});

const KEYS_NAMED = { clearRoutes: [`POST ${BAT_MINT}`, 'GET /v1/auth/*'] };

for (const profile of ['spec', 'nutshell', 'cdk']) {
  for (const isNew of [false, true]) {
    test(`P6: a spent token sends no login to a key route that ${isNew ? 'now wants' : 'wants'} one: ${profile}`, async (t) => {
      const { mint, wallet } = await withWallet(t, { profile, ...(!isNew && KEYS_NAMED) });
      await mint.configure(KEYS_NAMED);
      await refused(wallet.receive(await spentToken(mint)), 'token-spent');
      assert.deepEqual(await named(mint), []);

      // Dead BATs still go together, and the login then comes only with the top-up of the empty pool.
      await mint.rotateAuthKeyset();
      await askQuote(wallet);
      assert.deepEqual(await named(mint), [AUTH_KEYS, BAT_MINT]);
    });
  }

  test(`P7: an unrelated refusal keeps the good BATs of a retired keyset: ${profile}`, async (t) => {
    const { auth, mint, wallet } = await withWallet(t, { profile, maxMint: 100 });
    await mint.rotateAuthKeyset({ keepOld: true });
    await refused(wallet.receive(await spentToken(mint)), 'token-spent');
    await auth.fetch(QUOTE, { method: 'POST', body: '{"amount":101,"unit":"sat"}' }).catch(() => {});
    await askQuote(wallet);
    const used = (await mint.log()).filter(({ headers }) => headers['blind-auth']).length;
    assert.deepEqual([await named(mint), await auth.bats.count()], [[], 12 - used]);
  });
}

test('logout ends the login and drops the pool in one commit', async (t) => {
  const { auth, profile } = await toppedUp(t, {}, QUIET);
  const store = profile.database();
  const commit = t.mock.method(store, 'commit');
  await auth.logout();
  const left = (await store.keys('')).filter((key) => /\/(bat\/|session)/.test(key));
  assert.deepEqual([commit.mock.callCount(), left], [1, []]);
});
