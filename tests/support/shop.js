// The paid route of examples/gated-api, and a page that buys from it.
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { remote } from './browser.js';
import { startGatedApi } from './devmint.js';
import { freePort } from './process.js';

/** Takes the options of `startGatedApi`, with `bats` as a list. */
export async function startShop(t, { bats, ...options }) {
  const folder = await mkdtemp(join(tmpdir(), 'nutveil-shop-'));
  const [till, batFile, port] = [join(folder, 'till'), join(folder, 'bats'), await freePort()];
  const supply = (list) => writeFile(batFile, list.join('\n'));
  if (bats) await supply(bats);
  const start = () => startGatedApi({ ...options, port, till, bats: bats && batFile });
  let server = await start();
  t.after(async () => {
    await server.stop();
    await rm(folder, { recursive: true });
  });
  async function sales() {
    const names = (await readdir(till)).filter((name) => name.endsWith('.json'));
    return Promise.all(names.map(async (name) => JSON.parse(await readFile(join(till, name)))));
  }
  return {
    url: `${server.url}/paid-fortune`,
    supply,
    sales,
    earnings: async () => (await sales()).flatMap(({ earned }) => earned ?? []),
    batsLeft: async () => (await readFile(batFile, 'utf8')).split('\n').filter(Boolean),
    async restart() {
      await server.stop();
      server = await start();
    },
  };
}

/** Calls fetchPaid in the wallet's page, and gives the status with the fields of the body. */
export async function buy({ page }, url, maxAmount) {
  await page.evaluate(() => {
    globalThis.buy = async (...args) => {
      const response = await wallet.fetchPaid(...args);
      return { status: response.status, ...(await response.json()) };
    };
  });
  return remote(page, ['buy'])(url, {}, { maxAmount });
}

/** Lets the page's next request with a token run, and breaks its connection. `body` is what the page did not get. */
export async function loseNextPaidReply(page, url) {
  const lost = {};
  await page.route(url, async (route) => {
    if (lost.body || !route.request().headers()['x-cashu']) return route.continue();
    lost.body = await (await route.fetch()).json();
    await route.abort('connectionreset');
  });
  return lost;
}
