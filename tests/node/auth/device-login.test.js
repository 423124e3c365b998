// The login by a code that is entered on another device.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { alterReply, loggedOut } from '../../support/auth-steps.js';
import { HOUR } from '../../support/clock.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';

const node = useNode();

function startDeviceLogin(auth) {
  return new Promise((resolve, reject) => {
    const stop = new AbortController();
    const onCode = (code) => resolve({ code, finished: () => login, abort: () => stop.abort() });
    const login = auth.login({ flow: 'device', onCode, signal: stop.signal });
    login.catch(reject);
  });
}

test('a device login shows a code, waits for its approval, and obtains BATs', async (t) => {
  const { auth, provider } = await loggedOut(t, node);
  await refused(auth.login({ flow: 'device' }), 'invalid-argument', /onCode/);
  const { code, finished } = await startDeviceLogin(auth);
  assert.ok(code.verificationUriComplete.includes(code.userCode));
  await eventually(() => assert.ok(provider.requests.some(({ error }) => error === 'authorization_pending')));
  await provider.approveDevice(code);
  await finished();
  assert.deepEqual([await auth.status, await auth.bats.count()], ['ready', 5]);
});

test('A5: device polling keeps a sane rate whatever the interval, slows down when told, and ends', async (t) => {
  const { auth, provider } = await loggedOut(t, node);
  const { waits } = auth.page.load;
  const firstWaits = async (count) => {
    const before = waits.length;
    const { abort, finished } = await startDeviceLogin(auth);
    await eventually(async () => assert.ok(waits.length >= before + count), HOUR);
    await abort();
    await refused(finished(), 'aborted');
    return waits.slice(before, before + count);
  };
  for (const [interval, wait] of [
    [0, 5000],
    [-3, 5000],
    ['soon', 5000],
    [null, 5000],
    [0.001, 1000],
    ['2', 2000],
    [1e12, 60_000],
  ]) {
    alterReply(provider, '/device/auth', { interval });
    assert.deepEqual(await firstWaits(2), [wait, wait], `${interval}`);
  }

  provider.intercept(async (ctx, next) => {
    await next();
    ctx.body = {
      ...ctx.body,
      ...{ '/device/auth': { interval: 6 }, '/token': { error: 'slow_down' } }[ctx.path],
    };
  });
  assert.deepEqual(await firstWaits(3), [6000, 11_000, 16_000]);

  alterReply(provider, '/device/auth', { expires_in: 0.2 });
  await refused((await startDeviceLogin(auth)).finished(), 'login-failed', /expired/);
});
