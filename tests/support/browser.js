// Drives the built package in headless Chrome.
//
//   const chrome = useChrome();                     // once in a test file
//   const profile = await chrome.profile(t);        // empty storage, closed after the test
//   const wallet = await profile.wallet({ mint });  // a new tab with an open wallet
//   await wallet.send(21);                          // runs in the page
//   await wallet.auth.status;                       // so do properties
//   await wallet.page.evaluate(() => wallet.unit);  // in the page it is the global `wallet` (or `auth`)
import { after, before } from 'node:test';
import { chromium } from 'playwright-core';
import { chromeFlags, findChrome } from './chrome.js';
import { startSite } from './site.js';

const launchOptions = (flags = []) => ({
  executablePath: findChrome(),
  args: [...chromeFlags, ...flags],
  // Playwright would catch the signal that ends an overdue test file, and leave the file running.
  handleSIGTERM: false,
});

export const launchChrome = (flags) => chromium.launch(launchOptions(flags));

/** A Chrome of its own, whose one profile is kept in `folder`. */
export const launchProfile = (folder) => chromium.launchPersistentContext(folder, launchOptions());

/** Runs in the page. An error comes back as data, because Playwright would drop its fields. */
async function reach({ path, args }) {
  try {
    const owner = path.slice(0, -1).reduce((object, name) => object[name], globalThis);
    return { value: await (args ? owner[path.at(-1)](...args) : owner[path.at(-1)]) };
  } catch (error) {
    return { error: { ...error, name: error.name, message: error.message } };
  }
}

/** Stands in for the object at `path` in the page: calling or awaiting any of its members happens there. */
export function remote(page, path, extras = {}) {
  const run = async (args) => {
    const { value, error } = await page.evaluate(reach, { path, args });
    if (error) throw Object.assign(new Error(error.message), error);
    return value;
  };
  return new Proxy(() => {}, {
    apply: (_target, _this, args) => run(args),
    get(_target, name) {
      if (Object.hasOwn(extras, name)) return extras[name];
      if (name === 'then')
        return path.length > 1 ? (resolve, reject) => run().then(resolve, reject) : undefined;
      return typeof name === 'string' ? remote(page, [...path, name]) : undefined;
    },
  });
}

const OPENERS = { wallet: 'Wallet', auth: 'MintAuth', multi: 'MultiMintWallet' };

/** Opens a Wallet, MintAuth or MultiMintWallet in the page as it is, for example on a login's callback. */
export async function openIn(page, name, options) {
  await page.evaluate(
    async ([global, opener]) => {
      globalThis.nutveil = await import('nutveil');
      globalThis.begin = async (given) => {
        globalThis[global] = await nutveil[opener].open(given);
      };
    },
    [name, OPENERS[name]],
  );
  await remote(page, ['begin'])(options);
  const reload = async (changes = {}) => {
    await page.reload();
    return openIn(page, name, { ...options, ...changes });
  };
  return remote(page, [name], { page, reload, options });
}

/** Adds a mint to the page's MultiMintWallet, and stands in for its Wallet. In the page that is `globalThis[url]`. */
export async function addMintIn({ page }, url) {
  await page.evaluate((mint) => {
    globalThis.add = async () => {
      globalThis[mint] = await multi.addMint(mint);
    };
  }, url);
  await remote(page, ['add'])();
  return remote(page, [url], { page });
}

/** Ends the renderer's process, so that no handler of the page runs. */
export async function killRenderer(page) {
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent('crash');
  session.send('Page.crash').catch(() => {});
  await crashed;
  await page.close();
}

/** One browser and one site for a test file. `files()` gives files to serve beside the package. */
export function useChrome(files) {
  const chrome = {
    /** A browser profile: its tabs share storage. An uncaught error in one of them fails the test. */
    async profile(t) {
      // Without a GPU, each frame of an animation is drawn by the CPU.
      const context = await chrome.browser.newContext({ reducedMotion: 'reduce' });
      const uncaught = [];
      context.on('weberror', (event) => uncaught.push(event.error()));
      t.after(async () => {
        await context.close();
        if (uncaught.length > 0) throw uncaught[0];
      });
      const tab = async (path = '/') => {
        const page = await context.newPage();
        await page.goto(chrome.site.url + path);
        return page;
      };
      return {
        context,
        tab,
        wallet: async (options) => openIn(await tab(), 'wallet', options),
        auth: async (options) => openIn(await tab(), 'auth', options),
        multi: async (options = {}) => openIn(await tab(), 'multi', options),
      };
    },
  };
  before(async () => {
    [chrome.browser, chrome.site] = await Promise.all([launchChrome(), startSite(await files?.())]);
  });
  after(() => Promise.all([chrome.browser?.close(), chrome.site?.stop()]));
  return chrome;
}
