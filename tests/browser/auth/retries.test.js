// What auth.fetch and the wallet do about a refusal, and where they stop.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { listen } from '../../support/process.js';
import { devMint, logIn, protectedMint, refused } from '../../support/scenes.js';
import {
  AUTH_KEYS,
  askQuote,
  askQuotes,
  assertDistinct,
  BAT_MINT,
  batsSeen,
  decodeBat,
  fetchIn,
  hurry,
  loggedIn,
  PROFILES,
  QUIET,
  QUOTE,
  QUOTE_REQUEST,
  refreshes,
  requestsTo,
  withoutLogin,
} from './support.js';

const chrome = useChrome();

/** The BATs that reach the mint during `work`. */
async function batsUsedBy(mint, work) {
  const before = (await batsSeen(mint)).length;
  await work();
  return (await batsSeen(mint)).length - before;
}

/** Has someone else spend the BATs that the pool will hand out next, as a copy of the database could. */
async function spendBehindItsBack({ page }, mint, count) {
  const stolen = await page.evaluate(async (length) => {
    const store = new nutveil.IndexedDbStore();
    const keys = (await store.keys('')).filter((key) => key.includes('/bat/')).slice(0, length);
    return (await store.read(keys)).map((record) => JSON.parse(record));
  }, count);
  for (const { header } of stolen) {
    const reply = await fetch(mint.url + QUOTE, { ...QUOTE_REQUEST, headers: { 'Blind-auth': header } });
    assert.equal(reply.status, 200, await reply.text());
  }
}

for (const profile of PROFILES) {
  test(`A7: an expired CAT, a spent BAT and a rotation each cost at most one BAT more: ${profile}`, async (t) => {
    const { auth, mint, provider } = await loggedIn(t, chrome, { profile }, { poolSize: 12 });
    await auth.bats.topUp();
    await spendBehindItsBack(auth, mint, 1);
    assert.equal(await batsUsedBy(mint, () => askQuote(auth)), 2);
    assert.equal(await auth.bats.count(), 10);

    await mint.expireCats();
    const id = await mint.rotateAuthKeyset();
    assert.equal(await batsUsedBy(mint, () => askQuote(auth)), 2);
    assert.equal(refreshes(provider).length, 1);
    assert.equal(await auth.bats.count(), 11);
    assert.equal(decodeBat(await auth.bats.take()).id, id);

    await mint.rotateAuthKeyset();
    assert.ok((await batsUsedBy(mint, () => askQuotes(auth, 4))) <= 8);

    await spendBehindItsBack(auth, mint, 8);
    const used = await batsUsedBy(mint, async () => {
      // cdk has no code for a spent BAT that differs from the one for spent ecash.
      if (profile === 'cdk') assert.equal((await fetchIn(auth, QUOTE, QUOTE_REQUEST)).status, 400);
      else await refused(askQuote(auth), 'bat-refused');
    });
    assert.equal(used, ['spec', 'nutmix'].includes(profile) ? 3 : 2);
  });

  test(`A8: a route that the mint has begun to protect is retried once: ${profile}`, async (t) => {
    const { auth, mint } = await loggedIn(t, chrome, { profile, blindRoutes: ['POST /v1/swap'] });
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
    assert.deepEqual(await sent(), ['blind-auth', 'clear-auth,blind-auth']);
    assert.equal(await auth.policy.mint, 'identified');
  });
}

test('A8: a mint that turns authentication on asks for a login', async (t) => {
  const { mint, provider } = await protectedMint(t);
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts: { 21: null, 22: null } } });
  const auth = await (await chrome.profile(t)).auth({ mint: mint.url, ...QUIET });
  assert.equal(await auth.status, 'not-required');
  await refused(askQuote(auth), 'login-required');
  assert.equal(await auth.status, 'login-required');
  await logIn(auth, provider);
  await askQuote(auth);
});

test('each auth code is a named error after a bounded number of requests, and holds no token', async (t) => {
  const { auth, mint } = await loggedIn(
    t,
    chrome,
    { clearRoutes: [`POST ${BAT_MINT}`, `POST ${QUOTE}`] },
    { poolSize: 30 },
  );
  await hurry(auth, 500);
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
  const { auth, mint } = await withoutLogin(t, chrome);
  for (const status of [400, 404, 500]) {
    await mint.fault({ path: QUOTE, kind: 'reply', status, body: { code: 11006 } });
    assert.deepEqual(await fetchIn(auth, QUOTE, QUOTE_REQUEST), { status, text: '{"code":11006}' });
  }
  assert.equal((await batsSeen(mint)).length, 3);
});

test('a top-up follows a limit that has fallen, and a reply that was lost', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome);
  await mint.configure({ batMaxMint: 3 });
  assert.equal(await auth.bats.topUp(), 6);
  await auth.bats.export(2);
  await mint.fault({ path: BAT_MINT, kind: 'drop', when: 'after' });
  assert.equal(await auth.bats.topUp(), 7);
});

test('an auth key that changes under its id is refused until the app accepts it', async (t) => {
  const scene = await withoutLogin(t, chrome);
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

test('A3: a redirect is an error, and its target receives nothing', async (t) => {
  const reached = [];
  const target = await listen((request, response) => response.end(`${reached.push(request.url)}`));
  t.after(target.stop);
  const { auth, mint, provider } = await loggedIn(t, chrome);
  for (const status of [301, 302, 303, 307, 308]) {
    const redirect = { kind: 'reply', status, headers: { Location: target.url } };
    await mint.fault({ path: status % 2 ? QUOTE : BAT_MINT, ...redirect });
    await refused(status % 2 ? askQuote(auth) : auth.bats.topUp(), 'redirect-refused');
  }
  await mint.fault({
    path: QUOTE,
    kind: 'reply',
    status: 307,
    headers: { Location: target.url },
    cors: false,
  });
  await refused(askQuote(auth), 'request-blocked');

  provider.intercept((ctx, next) => {
    if (ctx.path !== '/token') return next();
    ctx.status = 307;
    ctx.redirect(target.url);
  });
  await mint.expireCats();
  await refused(auth.bats.topUp(), 'login-required', /redirect-refused/);
  assert.deepEqual(reached, []);
});

test('A9: a restore waits out every kind of rate limit, and goes on from where it stopped', async (t) => {
  const mint = await devMint(t, { autoPay: true, blindRoutes: ['POST /v1/restore'] });
  const first = await (await chrome.profile(t)).wallet({ mint: mint.url, auth: QUIET, background: false });
  await first.mint((await first.createMintQuote(21)).id);
  const mnemonic = await first.exportMnemonic();
  const tooMany = { kind: 'reply', status: 429, body: 'Slow down' };
  const batLimit = { kind: 'reply', status: 400, body: { code: 31004 } };
  const restoreUnder = async (name, fault) => {
    const wallet = await first.reload({ name, mnemonic });
    const waits = await hurry(wallet);
    await mint.fault(fault);
    return { wallet, seconds: async () => (await waits()).map((ms) => Math.floor(ms / 1000)) };
  };
  const all = { available: 21n, pending: 0n };

  for (const [name, fault, expected] of [
    [
      'Retry-After',
      { ...tooMany, path: '/v1/restore', skip: 1, times: 2, headers: { 'Retry-After': '7' } },
      [7, 7],
    ],
    ['no header', { ...tooMany, path: '/v1/checkstate', times: 3 }, [1, 2, 4]],
    ['no CORS', { ...tooMany, path: '/v1/restore', skip: 1, times: 4, cors: false }, [1, 2, 4, 8]],
    ['no CORS at the top-up', { ...tooMany, path: AUTH_KEYS, times: 4, cors: false }, [1, 1]],
    ['BAT limit', { ...batLimit, path: BAT_MINT, times: 3 }, [1, 2, 4]],
  ]) {
    const { wallet, seconds } = await restoreUnder(name, fault);
    assert.deepEqual(await wallet.restore({ gap: 20 }), all, name);
    assert.deepEqual(await seconds(), expected, name);
  }

  const hour = { ...tooMany, path: '/v1/restore', skip: 1, headers: { 'Retry-After': '3600' } };
  const { wallet } = await restoreUnder('too long', hour);
  await refused(wallet.restore({ gap: 20 }), 'rate-limited');
  await mint.clearLog();
  await wallet.restore({ gap: 20 });
  assert.deepEqual(await wallet.balance(), all);
  assert.equal((await requestsTo(mint, '/v1/restore')).length, 1);
});
