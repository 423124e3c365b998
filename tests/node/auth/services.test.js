// BATs away from the mint's own routes: checked and spent by hand, and given to another user.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuote, askQuotes, BAT_MINT, decodeBat, loggedIn, QUIET } from '../../support/auth-steps.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, refused } from '../../support/scenes.js';

const node = useNode();

test('checkState reads BATs without spending them, and spend burns one once', async (t) => {
  const { auth, mint } = await loggedIn(t, node);
  const bats = [await auth.bats.take(), await auth.bats.take()];
  assert.deepEqual(await auth.bats.checkState(bats), ['UNSPENT', 'UNSPENT']);
  await auth.bats.spend(bats[1]);
  assert.deepEqual(await auth.bats.checkState(bats), ['UNSPENT', 'SPENT']);
  await refused(auth.bats.spend(bats[1]), 'bat-refused');
  await refused(auth.bats.spend('authAnonsense'), 'invalid-bat');
  await auth.bats.spend();
  await auth.bats.spend(await auth.bats.export(1));
  assert.equal(await auth.bats.count(), 1);
  for (const { path, headers, body } of await mint.log()) {
    if (path !== BAT_MINT) assert.doesNotMatch(JSON.stringify([headers, body]), /clear-auth|blind-auth|dleq/);
  }

  await mint.configure({ externalBats: false });
  await refused(auth.bats.checkState(bats), 'unsupported', /proposal/);
  await refused(auth.bats.spend(bats[0]), 'unsupported', /proposal/);
});

async function giverAndGuest(t) {
  const { auth: giver, mint } = await loggedIn(t, node);
  await giver.bats.topUp();
  return { giver, mint, guest: await (await node.profile(t)).auth({ mint: mint.url, ...QUIET }) };
}

test('exported BATs let a user in who has no login, once, however the text was wrapped or repeated', async (t) => {
  const { giver, guest, mint } = await giverAndGuest(t);
  await refused(giver.bats.export(6), 'insufficient-funds');
  const text = await giver.bats.export(3);
  assert.equal(await giver.bats.count(), 2);

  const wrapped = text.replace(/.{60}/g, '$&\r\n  ');
  assert.equal(await guest.bats.import(`${wrapped}\n${text}`), 3);
  assert.equal(await guest.status, 'ready');
  await askQuote(guest);
  assert.equal(await guest.bats.import(text), 0);

  assert.equal(await giver.bats.import(await guest.bats.export(1)), 1);
  await askQuote(guest);
  await refused(askQuote(guest), 'login-required');
  await askQuotes(giver, 3);
  assert.equal((await requestsTo(mint, BAT_MINT)).length, 1);
  assert.deepEqual(
    (await mint.log()).filter(({ status }) => status !== 200),
    [],
  );
});

test('an import with one tampered, bare, cut-off or foreign BAT stores none', async (t) => {
  const { giver, guest } = await giverAndGuest(t);
  const [good, other] = (await giver.bats.export(2)).split('\n');
  const bat = decodeBat(other);
  const changed = (fields) =>
    `authA${Buffer.from(JSON.stringify({ ...bat, ...fields })).toString('base64url')}`;
  const [foreign] = await (await devMint(t, { blindAuth: true })).issueBats(1);
  for (const [bad, code] of [
    [changed({ secret: 'another' }), 'invalid-dleq'],
    [changed({ C: decodeBat(good).C }), 'invalid-dleq'],
    [changed({ dleq: { ...bat.dleq, s: bat.dleq.e } }), 'invalid-dleq'],
    [changed({ dleq: undefined }), 'invalid-dleq'],
    [other.slice(0, -40), 'invalid-bat'],
    [foreign, 'invalid-bat'],
  ]) {
    const { message } = await refused(guest.bats.import(`${good}\n${bad}`), code);
    assert.ok(!message.includes(bat.secret));
  }
  await refused(guest.bats.import('Hello'), 'invalid-bat');
  assert.equal(await guest.bats.count(), 0);
  assert.equal(await guest.bats.import(`${good}\n${other}`), 2);
});
