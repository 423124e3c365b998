// The tests beside this one mean little if the clock or a killed page is not what they take it for.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MemoryStore } from 'nutveil';
import { clock, DAY, HOUR, MINUTE } from '../support/clock.js';
import { useNode } from '../support/node.js';
import { PageLoad } from '../support/page-load.js';
import { devMint } from '../support/scenes.js';
import { setUp } from '../support/wallet-setup.js';

const node = useNode();

function pageLoad(t, database = new MemoryStore()) {
  const load = new PageLoad({ clockError: 0 }, database);
  t.after(() => load.end());
  return load;
}

test('timers fire in order as days pass, and not before', async (t) => {
  const fired = [];
  pageLoad(t).run(() => {
    const daily = () => fired.push(clock.skipped / HOUR) && setTimeout(daily, DAY);
    setTimeout(daily, HOUR);
    clearTimeout(setTimeout(() => fired.push('cleared'), MINUTE));
  });
  await clock.pass(HOUR - 1);
  assert.deepEqual(fired, []);
  await clock.pass(2 * DAY + 1);
  assert.deepEqual(fired, [1, 25, 49]);
});

test('time passes for a call that sleeps, but not while its request is under way', async (t) => {
  const mint = await devMint(t);
  const hold = await mint.fault({ path: '/v1/info', kind: 'hold' });
  const call = pageLoad(t).call(async () => {
    await new Promise((resolve) => setTimeout(resolve, HOUR));
    return (await fetch(`${mint.url}/v1/info`, { signal: AbortSignal.timeout(1) })).status;
  });
  await hold.held();
  await hold.hits();
  assert.equal(clock.skipped, HOUR);
  await hold.release();
  assert.equal(await call, 200);
});

test('the dev mint’s clock goes with it, also if the mint starts late', async (t) => {
  await clock.pass(DAY);
  const { wallet } = await setUp(node, t, { quoteTtl: 3600 });
  await clock.pass(2 * DAY);
  const { expiresAt } = await wallet.createMintQuote(1);
  assert.equal(Math.round((expiresAt - Date.now()) / HOUR), 1);
});

test('a device’s clock can be wrong, and only that device sees it', async (t) => {
  const { profile, wallet } = await setUp(node, t, { holding: [8] });
  profile.setClockError(-3 * DAY);
  const { createdAt } = await wallet.send(8);
  assert.equal(Math.round((Date.now() - createdAt) / DAY), 3);
});

test('a page that has ended lets go of its lock, and writes, sends and wakes no more', async (t) => {
  const mint = await devMint(t);
  const database = new MemoryStore();
  const [doomed, other] = [pageLoad(t, database), pageLoad(t, database)];
  let goOn;
  doomed.run(() =>
    doomed.store.lock('name', async () => {
      setTimeout(assert.fail, 1);
      await new Promise((resolve) => {
        goOn = resolve;
      });
      await Promise.all([fetch(mint.url), doomed.store.commit(new Map([['key', '']]), new Map())]);
    }),
  );
  await nextTurn();
  const call = doomed.call(() => new Promise(() => {}));
  doomed.end();
  goOn();
  await assert.rejects(call, /closed/);
  await clock.pass(HOUR);
  assert.deepEqual(await other.store.lock('name', () => other.store.keys('')), []);
  assert.deepEqual(await mint.log(), []);
});
