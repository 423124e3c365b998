// One Chromium, the site and the servers that the benchmarks share.
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { startProvider } from '../provider/provider.js';
import { chromeFlags, findChrome } from '../support/chrome.js';
import { startDevMint } from '../support/devmint.js';
import { root } from '../support/process.js';
import { startSite } from '../support/site.js';
import { bundlePages } from './bundle.js';

/** Calls an export of a module of page/ in the page. */
export function call(page, module, name, ...args) {
  return page.evaluate(
    async ([path, member, given]) => (await import(path))[member](...given),
    [`/${module}.js`, name, args],
  );
}

export async function startRig() {
  // Not the system's temporary folder, which may be in memory.
  await mkdir(join(root, 'build'), { recursive: true });
  const folder = await mkdtemp(join(root, 'build/bench-profile-'));
  const site = await startSite(await bundlePages());
  const provider = await startProvider({ accessTokenTtl: 3600 });
  const profile = await chromium.launchPersistentContext(folder, {
    executablePath: findChrome(),
    args: chromeFlags,
  });
  const endings = [];

  async function visit(context) {
    const page = await context.newPage();
    await page.goto(site.url);
    return page;
  }

  const rig = {
    version: profile.browser().version(),

    /** A page with a process and caches of its own. Its IndexedDB is in memory. */
    async freshPage() {
      const context = await profile.browser().newContext();
      endings.push(() => context.close());
      return visit(context);
    },

    /** A page whose IndexedDB is on the disk. */
    async diskPage() {
      const page = await visit(profile);
      endings.push(() => page.close());
      return page;
    },

    async mint(options) {
      const mint = await startDevMint({ autoPay: true, ...options });
      endings.push(mint.stop);
      return mint;
    },

    /** A mint that gives 100 BATs at once for a login. `access` is what a page needs to use it. */
    async protectedMint(options) {
      const { discoveryUrl, clientId } = provider;
      const mint = await rig.mint({ provider: { discoveryUrl, clientId }, batMaxMint: 100, ...options });
      return { mint, access: { mint: mint.url, cat: (await provider.issueTokens()).access_token } };
    },

    /** Closes the pages and mints so far, so that they take no time from what follows. */
    async clear() {
      for (const end of endings.splice(0).reverse()) await end();
    },

    async stop() {
      await rig.clear();
      await Promise.all([profile.close(), site.stop(), provider.stop()]);
      await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
  return rig;
}
