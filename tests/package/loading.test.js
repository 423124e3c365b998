import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { devMint, eventually, refused } from '../support/scenes.js';
import { assertCoreInWorker } from './support/app.js';
import {
  assertCoreWorks,
  inPage,
  loadIn,
  useBlankSite,
  WASM_PATH,
  WORKER_PATH,
  walletIn,
} from './support/blank-site.js';
import { reply } from './support/host.js';

const site = useBlankSite();
const binary = () => site.read(WASM_PATH);
const WASM = { 'Content-Type': 'application/wasm' };
const HTML = { 'Content-Type': 'text/html' };
const PAGE = '\n<!doctype html><title>App</title>';
const noWorkerLeft = (page) => eventually(() => assert.equal(page.workers().length, 0));

/** The same binary under another build's id, which is its last bytes. */
const otherVersion = () => Buffer.concat([binary().subarray(0, -1), Buffer.from('x')]);

function breakOff(_request, response) {
  response.writeHead(200, { ...WASM, 'Content-Length': binary().length });
  response.write(binary().subarray(0, 100_000), () => response.destroy());
}

const failures = {
  'an HTML page': [() => reply(200, HTML, PAGE), /an HTML page/],
  'an HTML page sent as WebAssembly': [() => reply(200, WASM, PAGE), /an HTML page/],
  'an HTML page that the browser caches': [
    () => reply(200, { ...HTML, 'Cache-Control': 'max-age=31536000, immutable' }, PAGE),
    /an HTML page/,
  ],
  'a 404': [() => reply(404, HTML, PAGE), /answered 404/],
  'a 503': [() => reply(503), /answered 503/],
  'a dropped connection': [() => (request) => request.socket.destroy(), /could not be fetched/],
  'a download that breaks off': [() => breakOff, /broke off/],
  'an empty file': [() => reply(200, WASM), /cut-off or foreign/],
  'half of the file': [() => reply(200, WASM, binary().subarray(0, 1_000_000)), /cut-off or foreign/],
  'gzip without Content-Encoding': [
    () => reply(200, WASM, gzipSync(binary(), { level: 1 })),
    /cut-off or foreign/,
  ],
  'another module': [
    () => reply(200, WASM, Buffer.from('\0asm\x01\0\0\0')),
    /not the core.wasm of this version/,
  ],
  'the core of another version': [
    () => reply(200, WASM, otherVersion()),
    /not the core.wasm of this version/,
  ],
};

for (const [name, [route, message]] of Object.entries(failures)) {
  test(`L1: the error names the cause, and a retry works: ${name}`, async (t) => {
    const { page, routes } = await site.open(t);
    routes[WASM_PATH] = route();
    for (const worker of [undefined, true, false])
      await refused(loadIn(page, { worker }), 'core-load-failed', message);
    await noWorkerLeft(page);

    delete routes[WASM_PATH];
    await loadIn(page);
    await assertCoreWorks(page);
    await assertCoreInWorker(page);
  });
}

test('L1: a download that stalls is given up, and a retry works', async (t) => {
  const { page, routes } = await site.open(t);
  await page.clock.install();
  for (const [event, route] of [
    ['request', () => {}],
    ['response', (_request, response) => response.writeHead(200, WASM).write(binary().subarray(0, 100_000))],
  ]) {
    routes[WASM_PATH] = route;
    let ended = false;
    const begun = page.waitForEvent(event);
    const loading = refused(loadIn(page, { worker: false }), 'core-load-failed', /fetched|broke off/).finally(
      () => {
        ended = true;
      },
    );
    await begun;
    await eventually(async () => {
      await page.clock.fastForward(61_000);
      assert.ok(ended);
    });
    await loading;
  }
  delete routes[WASM_PATH];
  await loadIn(page);
  await assertCoreWorks(page);
});

test('L1: a wrong MIME type still loads, in one download', async (t) => {
  const { page, routes, requests, complaints } = await site.open(t);
  const types = ['application/octet-stream', 'text/html', 'application/wasm; charset=utf-8', undefined];
  for (const type of types) {
    routes[WASM_PATH] = reply(200, type ? { 'Content-Type': type } : {}, binary());
    await loadIn(page);
    await assertCoreWorks(page);
  }
  assert.equal(requests.filter((path) => path === WASM_PATH).length, types.length);
  assert.deepEqual(complaints, []);
});

test('L1: a new wallet whose load failed opens at the next try', async (t) => {
  const [{ page, routes }, mint] = await Promise.all([site.open(t), devMint(t)]);
  routes[WASM_PATH] = reply(404);
  await refused(walletIn(page, { mint: mint.url }), 'core-load-failed', /answered 404/);
  delete routes[WASM_PATH];
  const wallet = await walletIn(page, { mint: mint.url });
  assert.equal((await wallet.createMintQuote(8)).amount, 8n);
});

test('L1: a wallet whose background load failed shows its balance, and works once the file is back', async (t) => {
  const [{ page, routes }, mint] = await Promise.all([site.open(t), devMint(t, { autoPay: true })]);
  let wallet = await walletIn(page, { mint: mint.url });
  await wallet.mint((await wallet.createMintQuote(64)).id);

  routes[WASM_PATH] = reply(200, HTML, PAGE);
  await page.reload();
  wallet = await walletIn(page, { mint: mint.url });
  await refused(wallet.send(21), 'core-load-failed', /an HTML page/);
  assert.deepEqual(await wallet.balance(), { available: 64n, pending: 0n });

  delete routes[WASM_PATH];
  assert.equal((await wallet.send(21)).amount, 21n);
  assert.deepEqual(await wallet.balance(), { available: 43n, pending: 0n });
  await assertCoreInWorker(page);
});

const bytesOf = 'await (await fetch(path)).arrayBuffer()';
const sources = {
  'the default': 'undefined',
  'a string': 'path',
  'a URL': 'new URL(path, location.href)',
  'a blob URL': 'URL.createObjectURL(await (await fetch(path)).blob())',
  'a Response': 'await fetch(path)',
  'a Response made in the page': `new Response(${bytesOf})`,
  'a promise of a Response': 'fetch(path)',
  'an ArrayBuffer': bytesOf,
  'a view into a larger buffer': `new Uint8Array(await new Blob(['1234', ${bytesOf}]).arrayBuffer(), 4)`,
  'a Module': 'await WebAssembly.compileStreaming(fetch(path))',
};

const loadFrom = (page, source, worker) =>
  inPage(
    page,
    `async (path) => { globalThis.core = await nutveil.loadCore({ wasm: ${source}, worker: ${worker} }); }`,
    WASM_PATH,
  );

for (const [name, source] of Object.entries(sources)) {
  test(`L1: wasm can be ${name}, in a worker and in the page`, async (t) => {
    const { page, complaints } = await site.open(t);
    await loadFrom(page, source, true);
    await assertCoreWorks(page);
    await assertCoreInWorker(page);
    await page.evaluate(() => core.close());
    await noWorkerLeft(page);

    await loadFrom(page, source, false);
    await assertCoreWorks(page);
    assert.deepEqual([await page.evaluate(() => instancesInPage), page.workers().length], [1, 0]);
    assert.deepEqual(complaints, []);
  });
}

test('L1: a wasm option that cannot work gives a named error', async (t) => {
  const { page } = await site.open(t);
  for (const [source, message] of [
    ['42', /must be a URL, a Response, bytes or a Module/],
    ['{ default: path }', /must be a URL, a Response, bytes or a Module/],
    ["'http://'", /could not be fetched/],
    ['Promise.reject(new Error())', /could not be fetched/],
    ['await fetch(path).then(async (used) => (await used.blob(), used))', /read already/],
    ['await fetch(path).then((locked) => (locked.body.getReader(), locked))', /read already/],
  ]) {
    await refused(loadFrom(page, source), 'core-load-failed', message);
  }
});

test("L1: the core still gets a worker when the worker's file is missing or HTML", async (t) => {
  for (const route of [reply(404), reply(200, HTML, PAGE)]) {
    const { page, routes } = await site.open(t);
    routes[WORKER_PATH] = route;
    await loadIn(page, { worker: true });
    await assertCoreWorks(page);
    assert.ok(page.workers().some((worker) => worker.url().startsWith('blob:')));
  }
});

test('L1: a browser with WebAssembly turned off is told so', async (t) => {
  const { page } = await site.open(t);
  await page.evaluate(() => delete globalThis.WebAssembly);
  await refused(loadIn(page), 'core-load-failed', /WebAssembly is turned off/);
});
