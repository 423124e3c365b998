// What auth.fetch and the wallet do about a refusal, and where they stop.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  askQuote,
  askQuotes,
  assertDistinct,
  BAT_MINT,
  batsSeen,
  decodeBat,
  fetchIn,
  loggedIn,
  PROFILES,
  QUIET,
  QUOTE,
  QUOTE_REQUEST,
  refreshes,
  withoutLogin,
} from '../../support/auth-steps.js';
import { clock, SECOND } from '../../support/clock.js';
import { dump, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, logIn, protectedMint, refused } from '../../support/scenes.js';

const node = useNode();

/** The BATs that reach the mint during `work`. */
async function batsUsedBy(mint, work) {
  const before = (await batsSeen(mint)).length;
  await work();
  return (await batsSeen(mint)).length - before;
}

/** Has someone else spend the BATs that the pool will hand out next, as a copy of the database could. */
async function spendBehindItsBack({ page }, mint, count) {
  const records = Object.entries(await dump(page)).filter(([key]) => key.includes('/bat/'));
  const stolen = records.slice(0, count).map(([, record]) => JSON.parse(record));
  for (const { header } of stolen) {
    const reply = await fetch(mint.url + QUOTE, { ...QUOTE_REQUEST, headers: { 'Blind-auth': header } });
    assert.equal(reply.status, 200, await reply.text());
  }
}

for (const profile of PROFILES) {
  test(`A7: an expired CAT, a spent BAT and a rotation each cost at most one good BAT more: ${profile}`, async (t) => {
    const { auth, mint, provider } = await loggedIn(t, node, { profile }, { poolSize: 12 });
    await auth.bats.topUp();
    await spendBehindItsBack(auth, mint, 1);
    assert.equal(await batsUsedBy(mint, () => askQuote(auth)), 2);
    assert.equal(await auth.bats.count(), 10);

    await mint.expireCats();
    const id = await mint.rotateAuthKeyset();
    // Nutshell's refusal may be about the request, so a second of the dead BATs is put on trial.
    const trials = profile.startsWith('nutshell') ? 1 : 0;
    assert.equal(await batsUsedBy(mint, () => askQuote(auth)), 2 + trials);
    assert.equal(refreshes(provider).length, 1);
    assert.equal(await auth.bats.count(), 11);
    assert.equal(decodeBat(await auth.bats.take()).id, id);

    await mint.rotateAuthKeyset();
    assert.ok((await batsUsedBy(mint, () => askQuotes(auth, 4))) <= 8 + trials);

    await spendBehindItsBack(auth, mint, 8);
    const used = await batsUsedBy(mint, async () => {
      // cdk has no code for a spent BAT that differs from the one for spent ecash.
      if (profile === 'cdk') assert.equal((await fetchIn(auth, QUOTE, QUOTE_REQUEST)).status, 400);
      else await refused(askQuote(auth), 'bat-refused');
    });
    assert.equal(used, ['spec', 'nutmix'].includes(profile) ? 3 : 2);
  });

  test(`A8: a route that the mint has begun to protect is retried once: ${profile}`, async (t) => {
    const { auth, mint } = await loggedIn(t, node, { profile, blindRoutes: ['POST /v1/swap'] });
    await askQuote(auth);
    const sent = async () => {
      await mint.clearLog();
      await askQuote(auth);
      return (await requestsTo(mint, QUOTE)).map(({ headers }) =>
        ['clear-auth', 'blind-auth'].filter((name) => headers[name]).join(),
      );
    };
    await mint.configure({ blindRoutes: [`POST ${QUOTE}`] });
    assert.deepEqual(await sent(), ['', 'blind-auth']);
    assert.equal(await auth.policy.mint, 'blind');
    await mint.configure({ clearRoutes: [`POST ${QUOTE}`, `POST ${BAT_MINT}`] });
    await refused(sent(), 'policy-changed');
    await auth.acceptPolicy();
    assert.deepEqual(await sent(), ['clear-auth,blind-auth']);
    assert.equal(await auth.policy.mint, 'identified');
  });
}

test('A8: a mint that turns authentication on asks for a login', async (t) => {
  const { mint, provider } = await protectedMint(t);
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts: { 21: null, 22: null } } });
  const auth = await (await node.profile(t)).auth({ mint: mint.url, ...QUIET });
  assert.equal(await auth.status, 'not-required');
  await refused(askQuote(auth), 'login-required');
  assert.equal(await auth.status, 'login-required');
  await logIn(auth, provider);
  await askQuote(auth);
});

test('each auth code is a named error after a bounded number of requests, and holds no token', async (t) => {
  const { auth, mint } = await loggedIn(
    t,
    node,
    { clearRoutes: [`POST ${BAT_MINT}`, `POST ${QUOTE}`] },
    { poolSize: 30 },
  );
  await auth.bats.topUp();
  const bat = await auth.bats.take();
  const cat = (await requestsTo(mint, BAT_MINT))[0].headers['clear-auth'];
  const tokens = [cat, bat, decodeBat(bat).secret];
  for (const [mintCode, name, requests] of [
    [30001, 'cat-required', 1],
    [30002, 'cat-refused', 2],
    [31001, 'bat-required', 1],
    [31002, 'bat-refused', 3],
    [31003, 'bat-limit', 1],
    [31004, 'bat-rate-limited', 7],
    [20008, 'quote-signature-refused', 1],
    [20009, 'quote-key-required', 1],
  ]) {
    const body = { code: mintCode, detail: `Bad ${tokens.join(' and ')}` };
    const fault = await mint.fault({ path: QUOTE, kind: 'reply', status: 400, body, times: Infinity });
    const error = await refused(askQuote(auth), name);
    assert.deepEqual([error.status, error.mintCode, await fault.hits()], [400, mintCode, requests], name);
    assert.match(error.detail, /^Bad /);
    for (const token of tokens)
      assert.ok(!JSON.stringify([error, error.message]).includes(token.slice(0, 20)));
    await mint.clearFaults();
  }
  assertDistinct(await batsSeen(mint));

  await auth.setTokens({ accessToken: 'short-opaque' });
  await mint.fault({
    path: QUOTE,
    kind: 'reply',
    status: 400,
    body: { code: 30001, detail: 'Who is short-opaque?' },
  });
  assert.equal((await refused(askQuote(auth), 'cat-required')).detail, 'Who is […]?');
});

test('any other refusal comes back as a Response, and is not repeated', async (t) => {
  const { auth, mint } = await withoutLogin(t, node);
  for (const status of [400, 404, 500]) {
    await mint.fault({ path: QUOTE, kind: 'reply', status, body: { code: 11006 } });
    assert.deepEqual(await fetchIn(auth, QUOTE, QUOTE_REQUEST), { status, text: '{"code":11006}' });
  }
  assert.equal((await batsSeen(mint)).length, 3);
});

test('a top-up follows a limit that has fallen, and a reply that was lost', async (t) => {
  const { auth, mint } = await withoutLogin(t, node);
  await mint.configure({ batMaxMint: 3 });
  assert.equal(await auth.bats.topUp(), 6);
  await auth.bats.export(2);
  await mint.fault({ path: BAT_MINT, kind: 'drop', when: 'after' });
  assert.equal(await auth.bats.topUp(), 7);
});

test('an auth key that changes under its id is refused until the app accepts it', async (t) => {
  const scene = await withoutLogin(t, node);
  await scene.auth.bats.topUp();
  assert.equal(await scene.auth.bats.topUp({ acceptKeyChange: true }), 5);
  await scene.mint.replaceAuthKey();
  const auth = await scene.auth.reload();
  await refused(askQuote(auth), 'auth-key-changed', /acceptKeyChange/);
  await refused(auth.bats.topUp(), 'auth-key-changed');
  assert.equal((await requestsTo(scene.mint, BAT_MINT)).length, 1);
  assert.equal(await auth.bats.topUp({ acceptKeyChange: true }), 5);
  assert.equal(await batsUsedBy(scene.mint, () => askQuotes(auth, 5)), 5);
});

test("A9: calls fall silent for long enough to get past Nutshell's limit, which each request prolongs", async (t) => {
  const mint = await devMint(t, { profile: 'nutshell', transactionLimit: 2 });
  const auth = await (await node.profile(t)).auth({ mint: mint.url });
  await askQuotes(auth, 2);
  await askQuote(auth);

  await askQuote(auth);
  // The second call's retries break the silence of the first, and the other way round.
  const second = new Promise((resolve) => clock.setTimer(resolve, 30 * SECOND)).then(() => askQuote(auth));
  await Promise.all([askQuote(auth), second]);
});
