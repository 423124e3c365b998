// When the pool of BATs is filled, and who waits for it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { askQuote, askQuotes, BAT_MINT, batsSeen, listenTo, withoutLogin } from '../../support/auth-steps.js';
import { clock, HOUR, SECOND } from '../../support/clock.js';
import { requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';

const node = useNode();

const batchSizes = async (mint) => (await requestsTo(mint, BAT_MINT)).map(({ body }) => body.outputs.length);

test('the pool refills at its low-water mark, after the delay, and without holding requests up', async (t) => {
  const { auth, mint } = await withoutLogin(t, node, {}, { poolSize: 8, refillDelay: [700, 900] });
  await auth.bats.topUp();
  await askQuotes(auth, 5);
  await clock.pass(HOUR);
  assert.deepEqual(await batchSizes(mint), [8]);

  const fault = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  await askQuote(auth);
  await clock.pass(699);
  assert.equal(await fault.hits(), 0);
  await eventually(async () => assert.equal(await fault.hits(), 1));
  await askQuotes(auth, 2);

  const waiting = askQuote(auth);
  await clock.jump(SECOND);
  assert.equal((await batsSeen(mint)).length, 8);
  await fault.release();
  await waiting;
  assert.deepEqual([await batchSizes(mint), await auth.bats.count()], [[8, 8], 7]);
});

test('a request at an empty pool waits for one batch, not for the rest of a long top-up', async (t) => {
  const { auth, mint } = await withoutLogin(t, node, { batMaxMint: 4 }, { poolSize: 12 });
  const first = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const second = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const topUp = auth.bats.topUp();
  await first.held();
  const waiting = askQuote(auth);
  await clock.jump(SECOND);
  await first.release();
  await waiting;
  await second.held();
  await second.release();
  assert.equal(await topUp, 15);
});

test('a background refill that fails is an event, and the next BAT taken starts another', async (t) => {
  const { auth, mint } = await withoutLogin(t, node, {}, { poolSize: 8, refillDelay: [0, 0] });
  await eventually(async () => assert.equal(await auth.bats.count(), 8));
  const errors = await listenTo(auth, 'error');
  await mint.fault({ path: BAT_MINT, kind: 'no-dleq' });
  await auth.bats.export(6);
  await eventually(async () => assert.deepEqual(await errors(), ['invalid-dleq']));
  await askQuote(auth);
  await eventually(async () => assert.equal(await auth.bats.count(), 9));
});

test('a call that waits for BATs can be aborted, and close ends the rest', async (t) => {
  const { auth, mint } = await withoutLogin(t, node);
  const fault = await mint.fault({ path: BAT_MINT, kind: 'hang' });
  const waiting = refused(askQuote(auth), 'closed');
  await fault.held();
  const stop = new AbortController();
  const taking = refused(auth.bats.take({ signal: stop.signal }), 'aborted');
  await clock.jump(SECOND);
  stop.abort();
  await taking;
  await auth.close();
  await waiting;
});

test('a change is read once in its own tab, also if the store hands the announcement back late', async (t) => {
  const { auth, profile } = await withoutLogin(t, node);
  await clock.pass(SECOND);
  const store = profile.database();
  const [keys, messages] = [t.mock.method(store, 'keys'), t.mock.method(store, 'publish', () => {})];
  await auth.setTokens({ accessToken: 'a-token' });
  messages.mock.restore();
  for (const call of messages.mock.calls) store.publish(...call.arguments);
  await clock.pass(SECOND);
  assert.deepEqual([messages.mock.callCount(), keys.mock.callCount()], [1, 1]);
});
