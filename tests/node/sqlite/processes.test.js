import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { SqliteStore } from 'nutveil/node';
import { eventually, refused } from '../../support/scenes.js';
import { guestAt, newPath, open, put, startGuest } from './setup.js';

const holdForGood = (name) => new Promise((granted) => store.lock(name, () => new Promise(() => granted())));

test('a stalled process keeps its lock, and a killed one lets go', async (t) => {
  const path = newPath();
  const [guest, store] = await Promise.all([guestAt(t, path), open(t, path)]);
  await guest.run(holdForGood, 'name');
  guest.signal('SIGSTOP');
  // Each open and close clears up after the dead.
  await (await SqliteStore.open(path)).close();
  const waiting = store.lock('name', async () => 'granted');
  assert.equal(await store.lock('other', async () => 'granted'), 'granted');
  assert.equal(await Promise.race([waiting, sleep(1000, 'waiting')]), 'waiting');
  await guest.kill();
  assert.equal(await waiting, 'granted');
  await store.close();
  assert.deepEqual(readdirSync(dirname(path)), ['wallet.db']);
});

test("a second store in the holder's process does not cost it its locks or its log", async (t) => {
  const path = newPath();
  const [guest, store] = await Promise.all([guestAt(t, path), open(t, path)]);
  await new Promise((granted) => store.lock('name', () => new Promise(granted)));
  await (await SqliteStore.open(path)).close();
  const waiting = guest.run(() => store.lock('name', async () => 'granted').catch(({ code }) => code));
  assert.equal(await Promise.race([waiting, sleep(500, 'waiting')]), 'waiting');
  await guest.run(() => store.close());
  assert.deepEqual([await waiting, existsSync(`${path}-wal`)], ['closed', true]);
});

test('a thread holds a lock as a process does, and lets go when it is ended', async (t) => {
  const path = newPath();
  const store = await open(t, path);
  async function hold({ parentPort, workerData }) {
    const own = await (await import('nutveil/node')).SqliteStore.open(workerData);
    setInterval(() => {}, 1000);
    await own.lock('name', () => new Promise(() => parentPort.postMessage('held')));
  }
  const thread = new Worker(`(${hold})(require('node:worker_threads'))`, { eval: true, workerData: path });
  t.after(() => thread.terminate());
  await once(thread, 'message');
  const waiting = store.lock('name', async () => 'granted');
  assert.equal(await Promise.race([waiting, sleep(100, 'waiting')]), 'waiting');
  await thread.terminate();
  assert.equal(await waiting, 'granted');
});

test("a killed process's log is not thrown away when its file is missing or empty", async (t) => {
  const [path, away] = [newPath(), newPath()];
  const guest = await guestAt(t, path);
  await guest.run(() => store.commit(new Map([['a', '1']]), new Map()));
  await guest.kill();
  renameSync(path, away);
  await refused(SqliteStore.open(path), 'storage-unavailable', /wallet\.db-wal .* Put the file back/);
  writeFileSync(path, '');
  await refused(SqliteStore.open(path), 'storage-unavailable', /Put the file back/);
  renameSync(away, path);
  assert.deepEqual(await (await open(t, path)).read(['a']), ['1']);
});

const asRoot = { skip: process.getuid?.() !== 0 && 'only root can give a file away' };
test(
  "what root leaves beside a user's file is that user's, who can then open it again",
  asRoot,
  async (t) => {
    const path = newPath();
    writeFileSync(path, '');
    chownSync(path, 12345, 12345);
    await open(t, path);
    const owners = readdirSync(dirname(path)).map((name) => statSync(join(dirname(path), name)).uid);
    assert.deepEqual(owners, Array(4).fill(12345));
  },
);

test('processes that create the file at once all get it, and take turns at a lock', async (t) => {
  const guests = Array.from({ length: 3 }, () => startGuest(t));
  await Promise.all(guests.map((guest) => guest.run(() => {})));
  for (let round = 0; round < 10; round++) {
    const path = newPath();
    const count = async (file) => {
      const store = await SqliteStore.open(file);
      const raise = async () => {
        const [last = '0'] = await store.read(['count']);
        await new Promise((resolve) => setTimeout(resolve, 1));
        // It expects nothing, so only the lock keeps a count from being lost.
        await store.commit(new Map([['count', `${Number(last) + 1}`]]), new Map());
      };
      for (let i = 0; i < 5; i++) await store.lock('count', raise);
      await store.close();
    };
    await Promise.all(guests.map((guest) => guest.run(count, path)));
    assert.deepEqual(await (await open(t, path)).read(['count']), ['15']);
  }
});

test('a process that asks for a lock again and again does not starve another', async (t) => {
  const path = newPath();
  const [guest, store] = await Promise.all([guestAt(t, path), open(t, path)]);
  await guest.run(() => {
    const hold = () => new Promise((resolve) => setTimeout(resolve, 20));
    const again = () => store.lock('name', hold).then(again);
    for (let i = 0; i < 5; i++) again();
  });
  for (let i = 0; i < 5; i++) assert.equal(await store.lock('name', async () => i), i);
});

test('kill -9 amid commits keeps each that had resolved, and never half of one', async (t) => {
  const path = newPath();
  const keys = Array.from({ length: 50 }, (_, i) => `key ${i}`);
  for (let round = 0; round < 5; round++) {
    const guest = await guestAt(t, path);
    await guest.run((names) => {
      globalThis.done = 0;
      (async () => {
        for (; ; await new Promise(setImmediate)) {
          await store.commit(new Map(names.map((key) => [key, `${done + 1}`.padEnd(20_000)])), new Map());
          globalThis.done++;
        }
      })();
    }, keys);
    const resolved = await eventually(async () => {
      const count = await guest.run(() => done);
      assert.ok(count > round);
      return count;
    });
    await sleep(3 * round);
    await guest.kill();

    const store = await SqliteStore.open(path);
    const values = new Set((await store.read(keys)).map(Number));
    assert.equal(values.size, 1);
    assert.ok([...values][0] >= resolved);
    await put(store, Object.fromEntries(keys.map((key) => [key, undefined])));
    await store.close();
    assert.deepEqual(readdirSync(dirname(path)), ['wallet.db']);
  }
});
