// BATs as passes for another service, on mints that know nothing of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { startGatedApi } from '../support/devmint.js';
import { refused } from '../support/scenes.js';
import { onEachMint } from './support/stage.js';

const chrome = useChrome();

onEachMint(chrome, (stage) => {
  async function startGate(t) {
    const gate = await startGatedApi({
      mint: stage.mint,
      origin: chrome.site.url,
      route: stage.mint.gateRoute,
    });
    t.after(gate.stop);
    return gate.url;
  }

  test('fetchService is admitted for one BAT, and a request without one is not', async (t) => {
    const gate = await startGate(t);
    const auth = await stage.auth(t, { services: [gate] });
    const { paid, free, fortune } = await auth.page.evaluate(async (url) => {
      const reply = await globalThis.auth.fetchService(url);
      return { paid: reply.status, free: (await fetch(url)).status, ...(await reply.json()) };
    }, `${gate}/fortune`);
    assert.deepEqual([paid, free, typeof fortune], [200, 401, 'string']);
    assert.equal(await auth.bats.count(), 99);
  });

  test('one BAT sent 50 times at once through two gates is admitted once', async (t) => {
    const gates = [await startGate(t), await startGate(t)];
    const auth = await stage.auth(t);
    const statuses = await auth.page.evaluate(async (urls) => {
      const headers = { 'Blind-auth': await globalThis.auth.bats.take() };
      // Chrome would send requests for one cacheable URL one after another.
      const send = async (_, i) => (await fetch(`${urls[i % 2]}/fortune?${i}`, { headers })).status;
      return Promise.all(Array.from({ length: 50 }, send));
    }, gates);
    assert.deepEqual(statuses.sort(), [200, ...Array(49).fill(401)]);
  });

  test('the proposed routes are reported as unsupported', async (t) => {
    const { bats } = await stage.auth(t);
    const bat = await bats.take();
    await refused(bats.checkState([bat]), 'unsupported', /checkstate/);
    await refused(bats.spend(bat), 'unsupported', /spend/);
  });
});
