// The privacy of requests as a browser sends them, and the pool in IndexedDB.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  askQuote,
  askQuotes,
  assertDistinct,
  BAT_MINT,
  batsSeen,
  decodeBat,
  loggedIn,
  QUOTE,
  withoutLogin,
} from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { requestsTo } from '../../support/money.js';

const chrome = useChrome();

const batchSizes = async (mint) => (await requestsTo(mint, BAT_MINT)).map(({ body }) => body.outputs.length);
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
