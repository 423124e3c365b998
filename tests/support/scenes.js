// Steps that many tests share.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { clock, SECOND } from './clock.js';
import { startDevMint, startDevMints } from './devmint.js';

/** A dev mint that stops after the test. */
export async function devMint(t, options) {
  const mint = await startDevMint(options);
  t.after(() => mint.stop());
  await clock.lead(mint);
  return mint;
}

/** Dev mints on one Lightning network, which stop after the test. */
export async function devMints(t, optionsOfEach) {
  const mints = await startDevMints(optionsOfEach);
  for (const mint of mints) t.after(() => mint.stop());
  for (const mint of mints) await clock.lead(mint);
  return mints;
}

/** A provider, and a dev mint that wants its login. */
export async function protectedMint(t, options) {
  // This and Playwright are slow to import, and many test files need neither.
  const { startProvider } = await import('../provider/provider.js');
  const provider = await startProvider();
  t.after(() => provider.stop());
  const { discoveryUrl, clientId } = provider;
  return { provider, mint: await devMint(t, { provider: { discoveryUrl, clientId }, ...options }) };
}

/** Logs a MintAuth in without the provider's pages. */
export async function logIn(auth, provider) {
  const { access_token, refresh_token, expires_in } = await provider.issueTokens();
  await auth.setTokens({ accessToken: access_token, refreshToken: refresh_token, expiresIn: expires_in });
}

/** Logs a wallet in as a user does, and returns the wallet that opens on the callback. */
export async function logInByRedirect(wallet, provider) {
  const { openIn } = await import('./browser.js');
  const { page, options } = wallet;
  await page.evaluate(() => void globalThis.wallet.auth.login());
  await provider.submitLogin(page);
  await page.waitForURL((url) => url.searchParams.has('code'));
  return openIn(page, 'wallet', options);
}

/** Repeats `check` until it stops throwing, for at most `limit`. A virtual clock moves a timer at a time. */
export async function eventually(check, limit = 60_000) {
  for (const deadline = Date.now() + limit; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await (clock.isVirtual ? clock.step(SECOND) : sleep(50));
  }
}

/** Requires a NutveilError with this code, and returns it. */
export async function refused(promise, code, message = /./) {
  const error = await promise.then(
    () => assert.fail(`expected the error ${code}`),
    (thrown) => thrown,
  );
  assert.deepEqual([error.name, error.code], ['NutveilError', code], error.message);
  assert.match(error.message, message);
  return error;
}

/** The product's main job: log in, obtain BATs, mint a locked quote, and find it all again after a reload. */
export async function mainJob(profile, mint, provider) {
  let wallet = await profile.wallet({ mint: mint.url });
  assert.equal(await wallet.auth.status, 'login-required');
  assert.equal((await wallet.auth.policy).topUp, 'identified');
  wallet = await logInByRedirect(wallet, provider);
  assert.equal(await wallet.auth.status, 'ready');
  assert.equal(new URL(await wallet.page.url()).search, '');

  const quote = await wallet.createMintQuote(100);
  assert.equal(quote.locked, true);
  assert.equal((await wallet.mint(quote.id)).amount, 100n);
  const bats = await wallet.auth.bats.count();
  assert.ok(bats > 0);

  wallet = await wallet.reload();
  assert.deepEqual(await wallet.balance(), { available: 100n, pending: 0n });
  assert.equal(await wallet.auth.status, 'ready');
  assert.equal(await wallet.auth.bats.count(), bats);
  return wallet;
}
