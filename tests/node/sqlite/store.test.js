import assert from 'node:assert/strict';
import {
  chmodSync,
  copyFileSync,
  linkSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import Database from 'better-sqlite3';
import { MemoryStore } from 'nutveil';
import { SqliteStore } from 'nutveil/node';
import { seededRandom } from '../../support/random.js';
import { eventually, refused } from '../../support/scenes.js';
import { storeContract } from '../../support/store-contract.js';
import { newPath, none, open, put } from './setup.js';

const filesBeside = (path) => readdirSync(dirname(path)).map((name) => join(dirname(path), name));

function outsider(t, path) {
  const db = new Database(path);
  t.after(() => db.close());
  return db;
}

/** A store, and its own connection to SQLite. */
async function openWithConnection(t, path) {
  const { mock } = t.mock.method(Database.prototype, 'prepare');
  const store = await open(t, path);
  mock.restore();
  return { store, db: mock.calls.at(-1).this };
}

for (const [name, check] of Object.entries(storeContract)) {
  test(`the contract: ${name}`, { timeout: 60_000 }, async (t) => {
    // A store that only listens lets the process end.
    const alive = setInterval(() => {}, 1000);
    t.after(() => clearInterval(alive));
    const path = newPath();
    await check(...(await Promise.all([open(t, path), open(t, path)])));
  });
}

test('keys and prefixes of any Unicode behave as in a MemoryStore', async (t) => {
  const [store, model] = [await open(t, newPath()), new MemoryStore()];
  const random = seededRandom('keys');
  const letters = [..."\0%_*'1.eA\x7f\x80éÿ\ud7ff\ue000\ufeff\ufffd\uffff\u{10000}🥜\u{10ffff}"];
  const word = (most) => Array.from({ length: random.below(most + 1) }, () => random.pick(letters)).join('');
  const values = Object.fromEntries(Array.from({ length: 1500 }, () => [word(4), word(4)]));
  for (const each of [store, model]) await put(each, values);
  for (const prefix of ['', ...letters, ...Array.from({ length: 200 }, () => word(3))])
    assert.deepEqual(await store.keys(prefix), await model.keys(prefix));
  assert.deepEqual(await store.read(Object.keys(values)), Object.values(values));
});

test('a text that SQLite would alter is refused, with all of its commit', async (t) => {
  const store = await open(t, newPath());
  for (const bad of [{ '\ud83e': '' }, { b: 'x\udd5c' }, { b: 5 }])
    await refused(put(store, { a: '1', ...bad }), 'invalid-argument', /^A (key|value) must be/);
  await refused(store.read(['\ud83e']), 'invalid-argument');
  await refused(store.keys('\ud83e'), 'invalid-argument');
  assert.deepEqual(await store.keys(''), []);
});

test('a commit is flushed, also after a lock, which is not', async (t) => {
  const { store, db } = await openWithConnection(t, newPath());
  const synchronous = () => ['OFF', 'NORMAL', 'FULL'][db.pragma('synchronous', { simple: true })];
  assert.equal(await store.lock('name', async () => synchronous()), 'NORMAL');
  await put(store, { a: '1' });
  assert.deepEqual([synchronous(), db.pragma('journal_mode', { simple: true })], ['FULL', 'wal']);
});

test('only the owner can read the file and its side files, also after a copy into place', async (t) => {
  const before = process.umask(0);
  t.after(() => process.umask(before));
  const [path, copy] = [newPath(), newPath()];
  const modes = (file) => filesBeside(file).map((each) => statSync(each).mode & 0o777);
  const store = await open(t, path);
  await put(store, { a: '1' });
  assert.deepEqual(modes(path), Array(4).fill(0o600));
  await store.close();
  assert.deepEqual(filesBeside(path), [path]);

  copyFileSync(path, copy);
  chmodSync(copy, 0o666);
  assert.deepEqual(await (await open(t, pathToFileURL(copy))).read(['a']), ['1']);
  assert.deepEqual(modes(copy), Array(4).fill(0o600));
});

test('a closed file holds nothing that was deleted, replaced or published', async (t) => {
  const path = newPath();
  const store = await open(t, path);
  await put(store, { a: 'bygone', b: 'bygone'.repeat(5000), c: 'present' });
  await store.lock('bygone', async () => store.publish('bygone'));
  await put(store, { a: 'x', b: undefined });
  await store.close();
  assert.deepEqual([...new Set(readFileSync(path, 'latin1').match(/bygone|present/g))], ['present']);
});

test('once every record is sealed anew, no file holds a trace of them, also while it is open', async (t) => {
  // With these seeds SQLite moves records between pages, and leaves a copy behind.
  for (const seed of ['r3', 'r10']) {
    const [path, random, values] = [newPath(), seededRandom(seed), {}];
    const [store, other] = [await open(t, path), await open(t, path)];
    const record = () => [
      `k${random.below(400)}`,
      random.below(3) ? 'CLEAR'.repeat(5 + random.below(80)) : undefined,
    ];
    for (let i = 0; i < 30; i++) {
      const changes = Object.fromEntries(Array.from({ length: 30 }, record));
      Object.assign(values, changes);
      await put(store, changes);
    }
    const keys = await store.keys('');
    const sealed = keys.map((key) => [key, 'x'.repeat((values[key].length * 4) / 3 + 38)]);
    await put(store, { ...Object.fromEntries(sealed), format: 'sealed' });
    assert.deepEqual(await other.keys(''), ['format', ...keys]);
    assert.deepEqual(
      filesBeside(path).filter((file) => readFileSync(file).includes('CLEAR')),
      [],
    );
    await put(store, { format: 'marked', k: '' });
    assert.equal((await other.keys('')).length, keys.length + 2);
  }
});

test('a link to the file shares its locks', async (t) => {
  const [path, link] = [newPath(), newPath()];
  const store = await open(t, path);
  symlinkSync(path, link);
  const order = [];
  let second;
  await store.lock('name', async () => {
    second = (await open(t, link)).lock('name', async () => order.push('second'));
    await sleep(100);
    order.push('first');
  });
  await second;
  assert.deepEqual(order, ['first', 'second']);
});

test('messages arrive once and in order, and neither they nor tickets pile up', async (t) => {
  const path = newPath();
  const [store, other] = [await open(t, path), await open(t, path)];
  const [own, heard, sent] = [[], [], []];
  store.subscribe((message) => own.push(message));
  other.subscribe((message) => heard.push(message));
  for (let round = 0; round < 3; round++) {
    for (let i = 0; i < 900; i++) store.publish(`${sent.push(`${sent.length}`) - 1}`);
    await store.lock(`name ${round}`, async () => {});
    await eventually(() => assert.deepEqual(heard, sent));
  }
  const db = outsider(t, path);
  const count = (table) => db.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
  assert.deepEqual([own, count('messages'), count('locks')], [sent, 1000, 0]);

  store.publish('last');
  await store.close();
  await eventually(() => assert.equal(heard.at(-1), 'last'));
  await other.close();
  assert.equal(count('messages'), 0);
});

test("another's write holds up writes alone, and the event loop goes on", async (t) => {
  const path = newPath();
  const store = await open(t, path);
  const db = outsider(t, path).exec('BEGIN IMMEDIATE');
  const writes = Promise.all([put(store, { a: '1' }), store.lock('name', async () => 'held')]);
  assert.equal(await Promise.race([writes, sleep(100, 'waiting')]), 'waiting');
  assert.deepEqual(await store.read(['a']), [undefined]);
  db.exec('COMMIT');
  assert.deepEqual(await writes, [true, 'held']);
});

test('a write that never ends is named, and does not keep the store from closing', async (t) => {
  const path = newPath();
  const store = await open(t, path);
  outsider(t, path).exec('BEGIN IMMEDIATE');
  const { mock } = t.mock.method(globalThis, 'setTimeout', (work) => setImmediate(work));
  await refused(put(store, { a: '1' }), 'storage-unavailable', /Another process has stalled/);
  mock.restore();
  store.publish('unheard');
  await Promise.all([refused(put(store, { a: '1' }), 'closed'), store.close()]);
});

test('a lock that could not be given back at once is given back later', async (t) => {
  const path = newPath();
  const [{ store, db }, other] = [await openWithConnection(t, path), await open(t, path)];
  assert.equal(await store.lock('name', async () => db.pragma('query_only = ON') && 'result'), 'result');
  const waiting = other.lock('name', async () => 'granted');
  assert.equal(await Promise.race([waiting, sleep(100, 'waiting')]), 'waiting');
  db.pragma('query_only = OFF');
  assert.equal(await waiting, 'granted');
});

test('a full disk fails the whole commit, and the store goes on once there is room', async (t) => {
  const { store, db } = await openWithConnection(t, newPath());
  await put(store, { a: '1' });
  const changes = { a: '2', b: 'x'.repeat(100_000) };
  // SQLite reports this limit as it does a full disk.
  db.pragma('max_page_count = 1');
  await refused(put(store, changes), 'storage-full', /wallet\.db is full/);
  assert.deepEqual(await store.read(['a', 'b']), ['1', undefined]);
  db.pragma('max_page_count = 1000');
  assert.equal(await put(store, changes), true);
});

test('a path that names no file is refused', async () => {
  const urls = ['https://localhost/a', 'file:///a%2fb'].map((url) => new URL(url));
  for (const path of [undefined, 5, '', ':memory:', `${newPath()} `, 'a\0b', ...urls])
    await refused(SqliteStore.open(path), 'invalid-argument', /^path/);
  const path = newPath();
  await refused(SqliteStore.open(join(path, 'a.db')), 'storage-unavailable', /folder .* does not exist/);
  await refused(SqliteStore.open(dirname(path)), 'storage-unavailable', /is not a file/);
  const link = newPath();
  symlinkSync(path, link);
  await refused(SqliteStore.open(link), 'storage-unavailable', /link to a file that does not exist/);
  assert.throws(() => new SqliteStore(path), { code: 'invalid-argument', message: /SqliteStore\.open/ });
  assert.deepEqual(filesBeside(path), []);
});

test('an SQLite that can damage a shared file is refused', async (t) => {
  const { prepare } = Database.prototype;
  let version;
  t.mock.method(Database.prototype, 'prepare', function (sql) {
    return prepare.call(this, sql.replace('sqlite_version()', `'${version}'`));
  });
  for (version of ['3.9.9', '3.51.2'])
    await refused(SqliteStore.open(newPath()), 'storage-unavailable', /before 3.51.3/);
  for (version of ['3.51.3', '3.100.0']) await open(t, newPath());
});

const sqlIn = (path, sql) => new Database(path).exec(sql).close();
const ours = async (path) => (await SqliteStore.open(path)).close();
const FOREIGN = {
  'a text file': [(path) => writeFileSync(path, 'Some notes\n'), 'storage-damaged', /not an SQLite database/],
  "another app's tables": [
    (path) => sqlIn(path, 'CREATE TABLE records (a)'),
    'storage-unavailable',
    /another app/,
  ],
  "another app's mark": [
    (path) => sqlIn(path, 'PRAGMA application_id = 7'),
    'storage-unavailable',
    /another app/,
  ],
  'a newer schema': [
    (path) => ours(path).then(() => sqlIn(path, 'PRAGMA user_version = 2')),
    'storage-too-new',
    /Update the package/,
  ],
  'a file with two names': [
    (path) => ours(path).then(() => linkSync(path, `${path}2`)),
    'storage-unavailable',
    /hard link/,
  ],
  'a file that is cut off': [
    (path) => ours(path).then(() => writeFileSync(path, readFileSync(path).subarray(0, 5000))),
    'storage-damaged',
    /damaged/,
  ],
};

for (const [name, [make, code, message]] of Object.entries(FOREIGN)) {
  test(`${name} is refused, and left as it is`, async () => {
    const path = newPath();
    await make(path);
    const state = () => [filesBeside(path), statSync(path).mode, readFileSync(path)];
    const before = state();
    await refused(SqliteStore.open(path), code, message);
    assert.deepEqual(state(), before);
  });
}

test('a file that is upgraded or deleted while in use takes no more writes', async (t) => {
  const [upgraded, deleted] = [newPath(), newPath()];
  const stores = [await open(t, upgraded), await open(t, deleted)];
  sqlIn(upgraded, 'PRAGMA user_version = 2');
  rmSync(deleted);
  await refused(put(stores[0], { a: '1' }), 'storage-too-new');
  await refused(put(stores[1], { a: '1' }), 'storage-unavailable', /deleted while in use/);
});

test('a file that is moved, or loses a side file, takes no more writes and keeps those it took', async (t) => {
  for (const suffix of ['', '-wal', '-shm']) {
    const [path, moved] = [newPath(), newPath()];
    const store = await open(t, path);
    await put(store, { a: '1' });
    renameSync(path + suffix, moved);
    await refused(put(store, { a: '2' }), 'storage-unavailable', new RegExp(`db${suffix} was moved`));
    await store.close();
    assert.deepEqual(await (await open(t, suffix ? path : moved)).read(['a']), ['1']);
  }
});

test('a closed store refuses every call, ends its waits, and lets go of its locks', async (t) => {
  const path = newPath();
  const [holder, waiter, third] = [await open(t, path), await open(t, path), await open(t, path)];
  await new Promise((granted) => holder.lock('name', () => new Promise(granted)));
  await Promise.all([refused(waiter.lock('name', assert.fail), 'closed'), waiter.close(), waiter.close()]);
  for (const call of [
    waiter.read([]),
    waiter.keys(''),
    waiter.commit(none, none),
    waiter.lock('free', assert.fail),
  ])
    await refused(call, 'closed', /SqliteStore was closed/);
  await holder.close();
  assert.equal(await third.lock('name', async () => 'granted'), 'granted');
});
