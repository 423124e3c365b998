// A mint that words or changes its rules so as to get the login where the app does not expect it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuotes, BAT_MINT, fetchIn, QUIET, QUOTE } from '../../support/auth-steps.js';
import { clock, MINUTE, SECOND } from '../../support/clock.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { useProvider } from '../../support/one-provider.js';
import { logIn, refused } from '../../support/scenes.js';

const stage = useProvider(useNode());

const wantsLoginOn = (...routes) => ({ clearRoutes: [`POST ${BAT_MINT}`, ...routes] });
const OPEN_TOP_UP = { clearRoutes: ['POST /v1/melt/bolt11'] };
const named = async (mint) =>
  (await mint.log()).filter(({ headers }) => headers['clear-auth']).map(({ path }) => path);

async function loggedIn(t, mintOptions, options = QUIET) {
  const scene = await stage(t, mintOptions);
  const auth = await scene.profile.auth({ mint: scene.mint.url, ...options });
  await logIn(auth, scene.provider);
  return { ...scene, auth };
}

/** Changes the mint's rules, and has another tab load them. */
async function change({ auth, mint, profile }, rules) {
  await mint.configure(rules);
  await profile.auth(auth.options);
  await clock.pass(SECOND);
}

test('a rule for only some quote ids shows in the policy, and is a change that can be accepted', async (t) => {
  const someIds = wantsLoginOn(`GET ^${QUOTE}/[0-9a-f-]{8,}$`);
  assert.equal((await loggedIn(t, someIds)).auth.policy.mint, 'identified');

  const scene = await loggedIn(t);
  const { auth, mint } = scene;
  const path = `${QUOTE}/0123abcd`;
  await change(scene, someIds);
  await refused(fetchIn(auth, path), 'policy-changed');
  assert.deepEqual([auth.policyChanged, auth.policy.mint], [true, 'identified']);
  await auth.acceptPolicy();
  await fetchIn(auth, path);
  assert.deepEqual(await named(mint), [path]);
});

test('a mint operation that meets another device sends the login only if its policy says so', async (t) => {
  const { mint, profile, provider } = await stage(t, {
    ...wantsLoginOn('POST /v1/checkstate'),
    autoPay: true,
  });
  const first = await profile.wallet({ mint: mint.url, auth: QUIET, background: false });
  const second = await profile.wallet({
    ...first.options,
    name: 'b',
    mnemonic: await first.exportMnemonic(),
  });
  for (const wallet of [first, second]) {
    await logIn(wallet.auth, provider);
    await wallet.mint((await wallet.createMintQuote(8)).id);
  }
  assert.ok((await named(mint)).includes('/v1/checkstate'));
  assert.equal(second.auth.policy.mint, 'identified');
});

test('a second change, made while the user considers the first, is not accepted with it', async (t) => {
  const scene = await loggedIn(t);
  const { auth } = scene;
  await change(scene, wantsLoginOn('POST /v1/melt/bolt11'));
  const shown = auth.policy;
  assert.equal(shown.send, 'blind');
  await change(scene, wantsLoginOn('POST /v1/melt/bolt11', 'POST /v1/swap'));
  await refused(auth.acceptPolicy(shown), 'policy-changed');
  await refused(auth.fetch('/v1/swap', { method: 'POST', body: '{}' }), 'policy-changed');
  await refused(auth.acceptPolicy('yes'), 'invalid-argument');
  await auth.acceptPolicy(auth.policy);
  assert.equal(auth.policyChanged, false);
});

test('a top-up that is listed as open does not follow a request while there is a login to ask for', async (t) => {
  const { auth, mint } = await loggedIn(t, OPEN_TOP_UP, { poolSize: 8 });
  await auth.bats.topUp();
  await clock.pass(MINUTE);
  const rounds = 20;
  let tied = 0;
  for (let round = 0; round < rounds; round++) {
    await auth.bats.export((await auth.bats.count()) - 2);
    await clock.pass(31 * SECOND);
    if ((await auth.bats.count()) > 2) tied++;
    await clock.pass(20 * MINUTE);
  }
  assert.equal((await requestsTo(mint, BAT_MINT)).length, rounds + 1);
  // One in ten is expected, and 11 or more come about once in a million runs.
  assert.ok(tied <= rounds / 2, `${tied} of ${rounds} refills came within 31 s`);
});

test('quietUntil tells of a top-up that the mint turns into a named one by refusing it', async (t) => {
  const { auth, mint } = await loggedIn(t, OPEN_TOP_UP);
  await askQuotes(auth, 5);
  assert.equal(auth.quietUntil, 0);
  await mint.configure(wantsLoginOn());
  await auth.bats.topUp();
  assert.deepEqual(await named(mint), [BAT_MINT]);
  assert.ok(auth.quietUntil > Date.now() + 4 * MINUTE);
});

test('a device login stays with its provider when the mint names another meanwhile', async (t) => {
  const { mint, profile, provider } = await stage(t);
  const auth = await profile.auth({ mint: mint.url, ...QUIET });
  const patch = { nuts: { 21: { openid_discovery: `${mint.url}/its-own-provider` } } };
  await auth.login({
    async onCode(code) {
      await mint.fault({ path: '/v1/info', kind: 'patch', patch, times: Infinity });
      await profile.auth(auth.options);
      await provider.approveDevice(code);
    },
  });
  assert.deepEqual(await auth.logout(), { revoked: true });
  assert.deepEqual(await requestsTo(mint, '/its-own-provider'), []);
});

test('a request that waits for a BAT carries no login that has ended meanwhile', async (t) => {
  const options = { ...QUIET, separation: [10 * MINUTE, 10 * MINUTE] };
  const { auth, mint } = await loggedIn(t, wantsLoginOn(`POST ${QUOTE}`), options);
  const fault = await mint.fault({ path: BAT_MINT, kind: 'hold', when: 'after' });
  const waiting = refused(askQuotes(auth, 1), 'login-required');
  await fault.held();
  await auth.logout({ keepBats: true });
  await fault.release();
  await waiting;
  assert.deepEqual(await named(mint), [BAT_MINT]);
});
