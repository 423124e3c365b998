// Stores whose locks do not hold, and commits that take effect but are reported as conflicts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { audit, fund, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';

const node = useNode();

test('without locks, calls side by side do not call the database damaged', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: Array(12).fill(8) });
  const store = profile.database();
  const read = store.read.bind(store);
  store.lock = (_, work) => work();
  let reads = 0;
  store.read = async (keys) => {
    for (let turns = (reads++ * 7) % 11; turns > 0; turns--) await nextTurn();
    return read(keys);
  };
  const calls = await Promise.allSettled(Array.from({ length: 8 }, (_, i) => wallet.send(i % 2 ? 8 : 5)));
  await wallet.resume();
  await audit(wallet, mint);
  assert.deepEqual(
    calls.flatMap(({ reason }) => reason?.code ?? []),
    [],
  );
});

// IndexedDbStore repeats a commit after a lost connection, and then sees its own change as a conflict.
test('each commit may take effect and still be reported as a conflict', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [64, 512], feePpk: 100 });
  const store = profile.database();
  const commit = store.commit.bind(store);
  let left = -1;
  store.commit = async (changes, expected) => (await commit(changes, expected)) && left-- !== 0;
  const calls = {
    fund: () => fund(wallet, mint, 100),
    send: async () => wallet.reclaim((await wallet.send(11)).id),
    receive: async () => wallet.receive(await tokenFrom(mint, 50)),
    melt: async () => wallet.melt((await wallet.createMeltQuote(await mint.invoice(7))).id),
  };
  const failures = [];
  for (const [name, call] of Object.entries(calls)) {
    for (let at = 0; at < 7; at++) {
      left = at;
      await call().catch((error) => failures.push(`${name}, commit ${at}: ${error.message}`));
      left = -1;
      await wallet.resume();
      await audit(wallet, mint);
    }
  }
  assert.deepEqual(failures, []);
});

test("a failure of the app's own store says that the operation goes on", async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [64] });
  const quote = await wallet.createMeltQuote(await mint.invoice(40));
  const store = profile.database();
  const commit = store.commit.bind(store);
  let left = 1;
  store.commit = async (...args) => (left-- === 0 ? Promise.reject(new Error('disk')) : commit(...args));
  const { name, pending } = await wallet.melt(quote.id).catch((error) => error);
  assert.equal((await mint.books('sat')).melted, '40');
  assert.deepEqual({ name, pending }, { name: 'NutveilError', pending: true });
});

test('a signal ends a call that waits behind a stalled tab, and it never runs', {
  timeout: 60_000,
}, async (t) => {
  const { profile, wallet } = await setUp(node, t, { holding: [64] });
  const wake = await new Promise((granted) =>
    profile.database().lock('write/ledger', () => new Promise(granted)),
  );
  const stop = new AbortController();
  const sending = wallet.send(64, { signal: stop.signal });
  await nextTurn();
  stop.abort();
  await refused(sending, 'aborted');
  wake();
  assert.equal((await wallet.send(64)).amount, 64n);
});
