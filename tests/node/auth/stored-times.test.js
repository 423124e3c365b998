// What a crash or a corrected clock makes of the stored login, BATs and times.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addressBar } from '../../support/address-bar.js';
import { askQuote, askQuotes, holdTokenReply, logInExpired, QUIET } from '../../support/auth-steps.js';
import { clock, DAY, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { useNode } from '../../support/node.js';
import { useProvider } from '../../support/one-provider.js';
import { logIn, refused } from '../../support/scenes.js';

const stage = useProvider(useNode());

async function opened(t, options) {
  const scene = await stage(t);
  return { ...scene, auth: await scene.profile.auth({ mint: scene.mint.url, ...QUIET, ...options }) };
}

for (const dies of [true, false]) {
  test(`a page that opens after a refresh has left learns whether its tab ${dies ? 'died' : 'lives'}`, async (t) => {
    const { auth, profile, provider } = await opened(t);
    await logInExpired(auth, provider);
    const reply = holdTokenReply(provider);
    const topUp = auth.bats.topUp().catch(() => 0);
    await reply.held;
    if (dies) await auth.page.close();
    const other = await profile.auth(auth.options);
    reply.release();
    await clock.pass(SECOND);
    assert.deepEqual([other.status, await topUp], dies ? ['login-required', 0] : ['ready', 5]);
  });
}

test('quietUntil is not left far ahead by a clock that was wrong', async (t) => {
  const { auth, profile, provider } = await opened(t);
  profile.setClockError(400 * DAY);
  await logIn(auth, provider);
  await auth.bats.topUp();
  profile.setClockError(0);
  assert.ok((await auth.reload()).quietUntil <= Date.now() + HOUR);
});

test('a clock that steps back by seconds does not free the BATs that wait', async (t) => {
  const { auth, profile, provider } = await opened(t, { separation: [HOUR, HOUR] });
  await logIn(auth, provider);
  await auth.bats.topUp();
  profile.setClockError(-20 * SECOND);
  await askQuote(auth);
  assert.ok(clock.skipped >= HOUR, `${clock.skipped}`);
});

test('quietUntil tells when only the waiting BATs of a background refill are left', async (t) => {
  const options = { poolSize: 8, refillDelay: [MINUTE, MINUTE], separation: [HOUR, HOUR] };
  const { auth, provider } = await opened(t, options);
  await logIn(auth, provider);
  await auth.bats.topUp();
  await askQuotes(auth, 6);
  await clock.pass(2 * MINUTE);
  assert.deepEqual([await auth.bats.count(), auth.quietUntil < Date.now()], [10, true]);
  await askQuotes(auth, 2);
  await clock.pass(SECOND);
  assert.ok(auth.quietUntil > Date.now() + 55 * MINUTE);
});

test('logins begun under a clock that was ahead do not count as a loop', async (t) => {
  const bar = addressBar(t);
  const { profile, ...scene } = await opened(t);
  let { auth } = scene;
  profile.setClockError(DAY);
  for (let trips = 0; trips < 3; trips++) {
    await bar.leaveFor(auth);
    auth = await auth.reload();
  }
  await refused(auth.login(), 'login-failed', /router/);
  profile.setClockError(0);
  await bar.leaveFor(auth);
});
