// Runs examples/cashu-ts, with cashu-ts as it is published.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import { assertDistinct, BAT_MINT, batsSeen, refreshes } from '../../support/auth-steps.js';
import { remote, useChrome } from '../../support/browser.js';
import { requestsTo } from '../../support/money.js';
import { root } from '../../support/process.js';
import { eventually, logIn, protectedMint } from '../../support/scenes.js';

const example = join(root, 'examples/cashu-ts');

const chrome = useChrome(async () => {
  const { outputFiles } = await build({
    entryPoints: [join(example, 'main.ts')],
    bundle: true,
    format: 'esm',
    external: ['nutveil'],
    write: false,
  });
  const importMap = '<script type="importmap">{"imports":{"nutveil/auth":"/dist/auth.js"}}</script>';
  const html = await readFile(join(example, 'index.html'), 'utf8');
  return {
    '/main.js': outputFiles[0].text,
    '/index.html': html.replace('./main.ts', './main.js').replace('<head>', `<head>${importMap}`),
  };
});

/** Opens the example's wallet. `trade()` mints 21 sat, swaps them, and returns the amount that came back. */
async function connect(page, mint) {
  await page.evaluate(async (url) => {
    const { buy, connect } = await import('/main.js');
    const { auth, wallet } = await connect(url);
    const trade = async () => {
      const proofs = await wallet.receive({
        mint: url,
        unit: 'sat',
        proofs: await buy(wallet, 21, () => {}),
      });
      return proofs.reduce((sum, { amount }) => sum + Number(`${amount}`), 0);
    };
    globalThis.scene = { auth, trade, authProvider: auth.asAuthProvider() };
  }, mint.url);
  return remote(page, ['scene']);
}

async function connected(t, options) {
  const { mint, provider } = await protectedMint(t, { autoPay: true, batMaxMint: 20, ...options });
  const page = await (await chrome.profile(t)).tab();
  const scene = await connect(page, mint);
  await logIn(scene.auth, provider);
  return { mint, provider, page, scene };
}

test("the example's page logs in and mints, and mints again after a reload", async (t) => {
  const { mint, provider } = await protectedMint(t, { autoPay: true });
  const page = await (await chrome.profile(t)).tab(`/index.html?mint=${mint.url}`);
  await page.click('#login');
  await provider.submitLogin(page);
  for (let loads = 0; loads < 2; loads++) {
    await page.click('#buy');
    await page.getByText('Minted 3 proofs.').waitFor();
    await page.reload();
  }
  assert.equal((await mint.books('sat')).outstanding, '42');
  assert.equal((await requestsTo(mint, BAT_MINT)).length, 1);
});

test('cashu-ts mints and swaps across a reload and rotations of the auth keyset', async (t) => {
  const { mint, page, ...first } = await connected(t);
  assert.equal(await first.scene.trade(), 21);

  await mint.rotateAuthKeyset();
  await page.reload();
  const scene = await connect(page, mint);
  assert.deepEqual(await Promise.all([scene.trade(), scene.trade()]), [21, 21]);

  await mint.rotateAuthKeyset();
  await page.clock.setSystemTime(Date.now() + 11_000);
  assert.equal(await scene.trade(), 21);

  await mint.rotateAuthKeyset();
  await scene.authProvider.ensure(3);
  assert.equal(await scene.trade(), 21);

  const bats = await batsSeen(mint);
  assert.equal(bats.length, 15, 'three for each trade, so none was refused');
  assertDistinct(bats);
  assert.equal((await requestsTo(mint, BAT_MINT)).length, 4);
});

test('cashu-ts gets a refreshed CAT for the routes that want one', async (t) => {
  const { mint, provider, scene } = await connected(t, {
    clearRoutes: [`POST ${BAT_MINT}`, 'POST /v1/swap'],
  });
  const { access_token: accessToken, refresh_token: refreshToken } = await provider.issueTokens();
  await scene.auth.bats.topUp();
  await scene.auth.setTokens({ accessToken, refreshToken, expiresIn: 0 });
  assert.equal(await scene.trade(), 21);
  assert.equal(refreshes(provider).length, 1);
  const [swap] = await requestsTo(mint, '/v1/swap');
  assert.notEqual(swap.headers['clear-auth'], accessToken);
  assert.equal(swap.headers['clear-auth'], await scene.authProvider.getCAT());
});

test('setCAT replaces and ends the login', async (t) => {
  const { mint, provider, scene } = await connected(t);
  const { access_token: cat } = await provider.issueTokens();
  await scene.authProvider.setCAT(cat);
  await scene.authProvider.ensure(1);
  assert.equal((await requestsTo(mint, BAT_MINT))[0].headers['clear-auth'], cat);

  await scene.authProvider.setCAT(undefined);
  assert.equal(await scene.authProvider.ensureCAT(), undefined);
  await eventually(async () => assert.equal(await scene.authProvider.getCAT(), undefined));
});
