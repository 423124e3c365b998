// An empty page in Chromium, on an origin of its own, for what only a browser enforces.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { listen } from '../../support/process.js';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const path = process.env.CHROME_BIN || [...paths, chromium.executablePath()].find(existsSync);
  if (!path) throw new Error('Chromium is missing: put it on PATH or set CHROME_BIN.');
  return path;
}

export async function openBlankPage() {
  const browser = await chromium.launch({ executablePath: findChromium() });
  const site = await listen((_request, response) => response.setHeader('content-type', 'text/html').end());
  const page = await browser.newPage();
  await page.goto(site.url);
  return {
    page,
    origin: site.url,
    close: () => Promise.all([browser.close(), site.stop()]),
    /** Fetches from the page. Returns the JSON with its `status`, or `{ status: 'blocked' }`. */
    fetch: (url, init) =>
      page.evaluate(
        ([url, init]) =>
          fetch(url, init).then(
            async (reply) => ({ status: reply.status, ...(await reply.json().catch(() => ({}))) }),
            () => ({ status: 'blocked' }),
          ),
        [url, init],
      ),
  };
}
