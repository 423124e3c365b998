// Refusals that a browser hides from the page: redirects, and rate limits without CORS headers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { AUTH_KEYS, askQuote, BAT_MINT, hurry, loggedIn, QUIET, QUOTE } from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { requestsTo } from '../../support/money.js';
import { listen } from '../../support/process.js';
import { devMint, refused } from '../../support/scenes.js';

const chrome = useChrome();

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
    ['no CORS', { ...tooMany, path: '/v1/restore', skip: 1, times: 4, cors: false }, [1, 4, 62, 62]],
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
