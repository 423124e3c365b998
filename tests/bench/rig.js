// One Chromium, the site and the servers that the benchmarks share.
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { compress } from '../../scripts/brotli.js';
import { startProvider } from '../provider/provider.js';
import { launchProfile } from '../support/browser.js';
import { startDevMint } from '../support/devmint.js';
import { IMMUTABLE, startHost } from '../support/host.js';
import { root } from '../support/process.js';
import { startSite } from '../support/site.js';
import { bundlePages } from './bundle.js';
import { createLink } from './link.js';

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
  const pages = await bundlePages();
  const site = await startSite(pages);
  const provider = await startProvider({ accessTokenTtl: 3600 });
  const profile = await launchProfile(folder);
  const endings = [];

  async function visit(context, url = site.url) {
    const page = await context.newPage();
    await page.goto(url);
    return page;
  }

  const rig = {
    version: profile.browser().version(),
    provider,

    /** A page with a process and caches of its own. Its IndexedDB is in memory. */
    async freshPage(url) {
      const context = await profile.browser().newContext();
      endings.push(() => context.close());
      return visit(context, url);
    },

    /** A page whose IndexedDB is on the disk. */
    async diskPage() {
      const page = await visit(profile);
      endings.push(() => page.close());
      return page;
    },

    /** The site as docs/bundlers.md says to serve it. */
    async host() {
      const host = await startHost(site, { cacheControl: IMMUTABLE, compress });
      endings.push(host.stop);
      const built = (await readdir(join(root, 'dist'))).filter((name) => /\.(js|wasm)$/.test(name));
      await Promise.all([...Object.keys(pages), ...built.map((name) => `/dist/${name}`)].map(host.prepare));
      return host;
    },

    link(megabitsPerSecond) {
      const link = createLink(megabitsPerSecond);
      endings.push(link.stop);
      return link;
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
