// The privacy of requests, and the pool of BATs behind them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { useChrome } from '../../support/browser.js';
import { eventually, refused } from '../../support/scenes.js';
import {
  askQuote,
  askQuotes,
  assertDistinct,
  BAT_MINT,
  batsSeen,
  decodeBat,
  listenTo,
  loggedIn,
  QUOTE,
  requestsTo,
  withoutLogin,
} from './support.js';

const chrome = useChrome();

const batchSizes = async (mint) =>
  (await requestsTo(mint, BAT_MINT)).map(({ body }) => JSON.parse(body).outputs.length);
const BY_THE_BROWSER =
  /^(accept(-.+)?|cache-control|connection|content-length|host|origin|pragma|sec-.+|user-agent)$/;

test('three tabs make 300 requests at once, and the mint can link none of them', async (t) => {
  const options = { poolSize: 60, refillDelay: [0, 50] };
  const { auth, mint, profile } = await loggedIn(t, chrome, { batMaxMint: 25 }, options);
  await profile.context.addCookies([{ name: 'visitor', value: '1', url: mint.url }]);
  const tabs = [auth, await profile.auth(auth.options), await profile.auth(auth.options)];
  await Promise.all(tabs.map((tab) => askQuotes(tab, 100)));

  const bats = (await batsSeen(mint)).map(decodeBat);
  assert.equal(bats.length, 300);
  assertDistinct(bats.map(({ secret }) => secret));
  for (const bat of bats) assert.deepEqual(Object.keys(bat), ['id', 'secret', 'C']);
  const expected = { [QUOTE]: ['blind-auth', 'content-type'], [BAT_MINT]: ['clear-auth', 'content-type'] };
  for (const { path, headers } of await mint.log()) {
    const added = Object.keys(headers).filter((name) => !BY_THE_BROWSER.test(name));
    assert.deepEqual(added.sort(), expected[path] ?? [], path);
  }
  const sizes = await batchSizes(mint);
  assert.deepEqual([...new Set(sizes)], [25]);
  assert.ok(sizes.length <= 12 + 4, `${sizes.length} batches`);
});

test('a BAT is gone from IndexedDB while its request is still under way', async (t) => {
  const { auth, mint, profile } = await withoutLogin(t, chrome);
  await auth.bats.topUp();
  const onlooker = await profile.tab();
  const stored = () =>
    onlooker.evaluate(async () => {
      const store = new (await import('nutveil')).IndexedDbStore();
      return (await store.read(await store.keys(''))).join();
    });
  const before = await stored();
  const fault = await mint.fault({ path: QUOTE, kind: 'hold' });
  askQuote(auth).catch(() => {});
  await fault.held();
  const { secret } = decodeBat((await batsSeen(mint))[0]);
  assert.deepEqual([before.includes(secret), (await stored()).includes(secret)], [true, false]);

  await auth.page.close();
  await fault.release({ drop: true });
  await askQuotes(await profile.auth(auth.options), 6);
  assertDistinct(await batsSeen(mint));
});

test('the pool refills at its low-water mark, after the delay, and without holding requests up', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome, {}, { poolSize: 8, refillDelay: [700, 900] });
  await auth.bats.topUp();
  await askQuotes(auth, 5);
  await sleep(1200);
  assert.deepEqual(await batchSizes(mint), [8]);

  const fault = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const taken = Date.now();
  await askQuote(auth);
  await fault.held();
  assert.ok(Date.now() - taken >= 700);
  await askQuotes(auth, 2);

  const waiting = askQuote(auth);
  await sleep(300);
  assert.equal((await batsSeen(mint)).length, 8);
  await fault.release();
  await waiting;
  assert.deepEqual([await batchSizes(mint), await auth.bats.count()], [[8, 8], 7]);
});

test('a request at an empty pool waits for one batch, not for the rest of a long top-up', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome, { batMaxMint: 4 }, { poolSize: 12 });
  const first = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const second = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const topUp = auth.bats.topUp();
  await first.held();
  const waiting = askQuote(auth);
  await sleep(300);
  await first.release();
  await waiting;
  await second.held();
  await second.release();
  assert.equal(await topUp, 15);
});

test('a background refill that fails is an event, and the next BAT taken starts another', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome, {}, { poolSize: 8, refillDelay: [0, 0] });
  await eventually(async () => assert.equal(await auth.bats.count(), 8));
  const errors = await listenTo(auth, 'error');
  await mint.fault({ path: BAT_MINT, kind: 'no-dleq' });
  await auth.bats.export(6);
  await eventually(async () => assert.deepEqual(await errors(), ['invalid-dleq']));
  await askQuote(auth);
  await eventually(async () => assert.equal(await auth.bats.count(), 9));
});

test('a call that waits for BATs can be aborted, and close ends the rest', async (t) => {
  const { auth, mint } = await withoutLogin(t, chrome);
  const fault = await mint.fault({ path: BAT_MINT, kind: 'hang' });
  const waiting = refused(askQuote(auth), 'closed');
  await fault.held();
  const code = auth.page.evaluate(() =>
    auth.bats.take({ signal: AbortSignal.timeout(50) }).catch((error) => error.code),
  );
  assert.equal(await code, 'aborted');
  await auth.close();
  await waiting;
});
