// BATs as passes for another service, and ecash as its pay, on mints that know nothing of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { startGatedApi } from '../support/devmint.js';
import { refused } from '../support/scenes.js';
import { buy, loseNextPaidReply, startShop } from '../support/shop.js';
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

  test('fetchPaid buys a fortune once although the reply is lost, and the service keeps the price', async (t) => {
    const [wallet, owner] = [await stage.wallet(t, { funds: 50 }), await stage.wallet(t)];
    const bats = [await owner.auth.bats.take(), await owner.auth.bats.take()];
    const shop = await startShop(t, {
      mint: stage.mint,
      origin: chrome.site.url,
      route: stage.mint.gateRoute,
      price: 5,
      bats,
    });
    const lost = await loseNextPaidReply(wallet.page, shop.url);
    assert.deepEqual(await buy(wallet, shop.url, 5), { status: 200, ...lost.body });

    const [paid] = await wallet.resume();
    assert.deepEqual([paid.state, paid.amount], ['done', 6n]);
    assert.deepEqual(await shop.batsLeft(), [bats[1]]);
    const [earned, ...more] = await shop.earnings();
    const { amount, fee } = await owner.receive(earned);
    assert.deepEqual([amount + fee, more], [5n, []]);
    await stage.assertHolds(t, wallet, 44n - paid.fee);
  });

  test('the proposed routes are reported as unsupported', async (t) => {
    const { bats } = await stage.auth(t);
    const bat = await bats.take();
    await refused(bats.checkState([bat]), 'unsupported', /checkstate/);
    await refused(bats.spend(bat), 'unsupported', /spend/);
  });
});
