// Drives fixtures/app, which opens its wallet by itself at every page load.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { remote } from '../../support/browser.js';
import { fixture, writeFiles } from './project.js';

export const PACKAGE_PATH = '/node_modules/nutveil/dist';

export const html = (script, head = '') =>
  `<!doctype html><meta charset="utf-8"><title>App</title>${head}<script type="module" src="${script}"></script>`;

/** Makes `folder` the app without a bundler or an import map. `core` is the source of the core option. */
export function writePlainApp(folder, { head, base = PACKAGE_PATH, core = 'undefined' } = {}) {
  cpSync(fixture('app'), folder, { recursive: true });
  writeFiles(folder, {
    'index.html': html('/plain.js', head),
    'plain.js': `import { Wallet } from '${base}/index.js'; import { start } from './src/start.js'; start(Wallet, ${core});`,
  });
}

/** Runs in the page. Counts the instances of WebAssembly that the page's own thread makes. */
function countInstances() {
  globalThis.instancesInPage = 0;
  const { instantiate } = WebAssembly;
  WebAssembly.instantiate = (...args) => {
    globalThis.instancesInPage++;
    return instantiate(...args);
  };
}

/** A blank tab. `complaints` gathers console errors and warnings, and failed requests, of the site at `url`. */
export async function watchedTab(t, chrome, url) {
  const { context } = await chrome.profile(t);
  await context.addInitScript(countInstances);
  const page = await context.newPage();
  const complaints = [];
  const complain = (text) => page.url().startsWith(url) && complaints.push(text);
  context.on('console', (line) => ['error', 'warning'].includes(line.type()) && complain(line.text()));
  context.on('response', (reply) => reply.status() >= 400 && complain(`${reply.status()} ${reply.url()}`));
  context.on('requestfailed', (request) => {
    // Leaving a page cancels what it still has under way.
    const { errorText } = request.failure();
    if (errorText !== 'net::ERR_ABORTED') complain(`${errorText} ${request.url()}`);
  });
  return { page, complaints };
}

export async function assertCoreInWorker(page) {
  assert.equal(await page.evaluate(() => globalThis.instancesInPage), 0);
  assert.equal(page.workers().length, 1);
}

/** Waits until the app has opened its wallet in this page load. */
export async function opened(page) {
  await page.waitForLoadState();
  await remote(page, ['app', 'opening']);
}

/** Redirect login, BATs, a locked quote, minting and a reload, with the core in a worker and a clean console. */
export async function mainJobInApp(t, chrome, url, { mint, provider }) {
  const { page, complaints } = await watchedTab(t, chrome, url);
  await page.goto(`${url}/?mint=${mint.url}`);
  const wallet = remote(page, ['wallet']);
  await opened(page);
  assert.equal(await wallet.auth.status, 'login-required');

  await page.evaluate(() => void globalThis.wallet.auth.login());
  await provider.submitLogin(page);
  await page.waitForURL((now) => now.origin === url);
  await opened(page);
  assert.equal(await wallet.auth.loginError, undefined);
  assert.equal(await wallet.auth.status, 'ready');

  const quote = await wallet.createMintQuote(100);
  assert.equal(quote.locked, true);
  assert.equal((await wallet.mint(quote.id)).amount, 100n);
  const bats = await wallet.auth.bats.count();
  assert.ok(bats > 0);
  await assertCoreInWorker(page);

  await page.reload();
  await opened(page);
  assert.deepEqual(await wallet.balance(), { available: 100n, pending: 0n });
  assert.equal(await wallet.auth.bats.count(), bats);
  assert.equal((await wallet.previewSend(4)).amount, 4n);
  await assertCoreInWorker(page);
  assert.deepEqual(complaints, []);
  return page;
}
