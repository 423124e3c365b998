// A site with the installed tarball and a page that only imports it, for tests that load the core themselves.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before } from 'node:test';
import { remote, useChrome } from '../../support/browser.js';
import { html, PACKAGE_PATH, watchedTab } from './app.js';
import { host } from './host.js';
import { installTarball, writeFiles } from './project.js';

export const WASM_PATH = `${PACKAGE_PATH}/core.wasm`;
export const WORKER_PATH = `${PACKAGE_PATH}/nutveil-worker.js`;

const script = `import * as main from '${PACKAGE_PATH}/index.js';
import { loadCore } from '${PACKAGE_PATH}/core.js';
globalThis.nutveil = { ...main, loadCore };`;

/** Runs `step(argument)` in the page, and keeps the fields of an error that it throws. */
export async function inPage(page, step, argument) {
  await page.evaluate(`void (globalThis.step = ${step})`);
  return remote(page, ['step'])(argument);
}

/** Loads the page's global `core`. */
export function loadIn(page, options) {
  const load = async (given) => {
    globalThis.core = await nutveil.loadCore(given);
  };
  return inPage(page, load, options);
}

/** Opens the page's global `wallet`, and returns its stand-in. */
export async function walletIn(page, options) {
  const open = async (given) => {
    globalThis.wallet = await nutveil.Wallet.open(given);
  };
  await inPage(page, open, options);
  return remote(page, ['wallet']);
}

/** Has the page's global `core` do some work whose result is known. */
export async function assertCoreWorks(page) {
  const seed = await remote(page, ['core']).seedFromMnemonic(`${'abandon '.repeat(11)}about`, 'TREZOR');
  assert.equal(Buffer.from(seed).toString('hex', 0, 8), 'c55257c360c07c72');
}

/** Once in a test file. `open(t, headers)` gives `{ page, complaints }` and the host's `{ url, routes, requests }`. */
export function useBlankSite() {
  const chrome = useChrome();
  const site = {
    chrome,
    read: (path) => readFileSync(join(site.folder, path)),
    async open(t, headers) {
      const served = await host(t, site.folder, headers);
      const tab = await watchedTab(t, chrome, served.url);
      await tab.page.goto(served.url);
      return { ...served, ...tab };
    },
  };
  before(async () => {
    site.folder = await installTarball();
    writeFiles(site.folder, { 'index.html': html('/blank.js'), 'blank.js': script });
  });
  return site;
}
