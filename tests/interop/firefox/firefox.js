// Drives Firefox over WebDriver BiDi, for support/other-browser.js.
import { existsSync } from 'node:fs';
import puppeteer from 'puppeteer-core';
import { aptInstall, onPath } from '../../support/programs.js';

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

async function profileOf(browser) {
  const context = await browser.createBrowserContext();
  const uncaught = [];
  async function tab(url) {
    const page = await context.newPage();
    page.on('pageerror', (error) => CUT_SHORT.test(error.message) || uncaught.push(error));
    await page.goto(url);
    return {
      evaluate: (work, argument) => page.evaluate(work, argument),
      reload: () => page.reload(),
      url: () => page.url(),
      type: (selector, text) => page.type(selector, text),
      press: (_selector, key) => page.keyboard.press(key),
      isClosed: () => page.isClosed(),
    };
  }
  return { version: await browser.version(), tab, uncaught, close: () => context.close() };
}

export async function launchFirefox() {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    extraPrefsFirefox: offline,
    timeout: 120_000,
  });
  return { profile: () => profileOf(browser), close: () => browser.close() };
}
