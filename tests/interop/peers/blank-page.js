// An empty page in Chromium, on an origin of its own, for what only a browser enforces.
import { launchChrome } from '../../support/browser.js';
import { listen } from '../../support/process.js';

export async function openBlankPage() {
  const browser = await launchChrome();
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
