import assert from 'node:assert/strict';
import { test } from 'node:test';
import { remote } from '../support/browser.js';
import { devMint, eventually, refused } from '../support/scenes.js';
import { assertCoreInWorker } from './support/app.js';
import {
  assertCoreWorks,
  inPage,
  loadIn,
  useBlankSite,
  WORKER_PATH,
  walletIn,
} from './support/blank-site.js';
import { reply } from './support/host.js';

const site = useBlankSite();

// Each runs in the worker. A worker that closes itself ends as a killed one does: without an event.
const deaths = {
  'is killed while idle': () => close(),
  'is killed in the middle of a call': () => {
    globalThis.postMessage = () => close();
  },
  'crashes in the middle of a call': () => {
    TextDecoder.prototype.decode = () => {
      throw new RangeError('out of memory');
    };
  },
};

async function assertReplaced(page, old) {
  await eventually(() => assert.ok(!page.workers().includes(old)));
  await assertCoreInWorker(page);
}

for (const [name, die] of Object.entries(deaths)) {
  test(`L4: a worker that ${name} restarts, and every waiting call gets its own answer`, async (t) => {
    const { page, requests } = await site.open(t);
    await loadIn(page);
    const keys = () =>
      Promise.all([0, 1, 2, 3].map((counter) => core.quoteKey({ seed: new Uint8Array(64), counter })));
    const expected = await inPage(page, keys);
    const [worker] = page.workers();
    await worker.evaluate(die);
    assert.deepEqual(await inPage(page, keys), expected);
    await assertReplaced(page, worker);
    assert.equal(requests.filter((path) => path.endsWith('.wasm')).length, 1);
  });
}

test('L4: a worker killed while the mint holds its reply to a swap loses no money', async (t) => {
  const [{ page }, mint] = await Promise.all([site.open(t), devMint(t, { autoPay: true })]);
  const wallet = await walletIn(page, { mint: mint.url });
  await wallet.mint((await wallet.createMintQuote(64)).id);
  const { token } = await wallet.send(21);

  const swap = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  const receiving = wallet.receive(token);
  await swap.held();
  const [worker] = page.workers();
  await worker.evaluate(deaths['is killed in the middle of a call']);
  await swap.release();
  assert.equal((await receiving).amount, 21n);
  assert.deepEqual(await wallet.balance(), { available: 64n, pending: 0n });
  await assertReplaced(page, worker);
});

test('L4: a core that keeps crashing gives a named error, and works again later', async (t) => {
  const { page, routes } = await site.open(t);
  const crashing = `(${deaths['crashes in the middle of a call']})();${site.read(WORKER_PATH)}`;
  routes[WORKER_PATH] = reply(200, { 'Content-Type': 'text/javascript' }, crashing);
  await loadIn(page);
  await refused(assertCoreWorks(page), 'core-crashed');
  delete routes[WORKER_PATH];
  await assertCoreWorks(page);
});

test('L4: closing the core ends a call that a dead worker holds, and starts no other', async (t) => {
  const { page } = await site.open(t);
  await loadIn(page);
  await page.workers()[0].evaluate(deaths['is killed in the middle of a call']);
  const held = refused(assertCoreWorks(page), 'closed');
  await eventually(() => assert.equal(page.workers().length, 0));
  await remote(page, ['core']).close();
  await held;
  assert.equal(page.workers().length, 0);
});
