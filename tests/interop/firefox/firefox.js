// Drives Firefox over WebDriver BiDi, behind the few Playwright calls that the shared scenes use.
import { existsSync } from 'node:fs';
import puppeteer from 'puppeteer-core';
import { openIn } from '../../support/browser.js';
import { aptInstall, onPath } from '../../support/chrome.js';
import { eventually } from '../../support/scenes.js';

const MAC_APP = '/Applications/Firefox.app/Contents/MacOS/firefox';

/** Keeps the browser from calling home. The tests use loopback addresses, which need no DNS. */
const offline = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'browser.region.network.url': '',
  'dom.push.connection.enabled': false,
  'toolkit.telemetry.server': '',
};

/** Firefox's own log of a request that a reload or a closing tab cuts short. BiDi reports it as a page error. */
const CUT_SHORT = /^Cross-Origin Request Blocked.*CORS request did not succeed/;

function findFirefox() {
  const { FIREFOX_BIN: chosen } = process.env;
  if (chosen) return onPath(chosen) ?? chosen;
  const search = () => onPath('firefox-esr') ?? onPath('firefox') ?? [MAC_APP].find(existsSync);
  const found = search() ?? (aptInstall('firefox-esr') && search());
  if (found) return found;
  throw new Error(
    'This test needs Firefox. Install it (Debian: sudo apt-get install firefox-esr; macOS: ' +
      'brew install --cask firefox), or set FIREFOX_BIN to its path.',
  );
}

export function launchFirefox() {
  const executablePath = findFirefox();
  return puppeteer.launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: offline,
    timeout: 120_000,
  });
}

function asPlaywright(page) {
  return {
    evaluate: (work, argument) => page.evaluate(work, argument),
    reload: () => page.reload(),
    url: () => page.url(),
    // A navigation under way makes these fail, so they are repeated.
    fill: (selector, text) => eventually(() => page.type(selector, text)),
    press: (_selector, key) => page.keyboard.press(key),
    isClosed: () => page.isClosed(),
    waitForURL: (matches) =>
      eventually(async () => {
        const [href, state] = await page.evaluate(() => [location.href, document.readyState]);
        if (!matches(new URL(href)) || state !== 'complete') throw new Error(`The page is at ${href}.`);
      }),
  };
}

/** Like `chrome.profile`: empty storage, and an uncaught error in a tab fails the test. */
export async function firefoxProfile(t, browser, site) {
  const context = await browser.createBrowserContext();
  const uncaught = [];
  t.after(async () => {
    await context.close();
    if (uncaught.length > 0) throw uncaught[0];
  });
  return {
    async wallet(options) {
      const page = await context.newPage();
      page.on('pageerror', (error) => CUT_SHORT.test(error.message) || uncaught.push(error));
      await page.goto(site.url);
      return openIn(asPlaywright(page), 'wallet', options);
    },
  };
}
