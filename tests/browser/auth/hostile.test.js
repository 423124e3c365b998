// Chrome's fetch has its own ways to fail. tests/node/auth/hostile.test.js has every fault on every route.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuotes, BAT_MINT, loggedIn } from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { eventually, refused } from '../../support/scenes.js';

const chrome = useChrome();

test('a reply that breaks off, never ends or has no status of HTTP is a named error', async (t) => {
  const { auth, mint, provider } = await loggedIn(t, chrome);
  provider.intercept((ctx) => Object.assign(ctx, { status: 999 }));
  await refused(auth.login(), 'invalid-reply');
  provider.intercept();

  for (const [kind, code] of [
    ['drop', 'network-error'],
    ['endless', 'limit-exceeded'],
  ]) {
    await mint.fault({ path: BAT_MINT, times: Infinity, kind });
    await refused(auth.bats.topUp(), code);
    await mint.clearFaults();
  }

  await auth.page.clock.install();
  for (const fault of [{ kind: 'hang' }, { kind: 'endless', ms: 100 }]) {
    const stall = await mint.fault({ path: BAT_MINT, ...fault });
    const topUp = refused(auth.bats.topUp(), 'timeout');
    await eventually(async () => assert.equal(await stall.hits(), 1));
    await auth.page.clock.fastForward(30_000);
    await topUp;
  }
  await askQuotes(auth, 5);
});
