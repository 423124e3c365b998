import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { before, test } from 'node:test';
import { root } from '../support/process.js';
import { startRelay } from '../support/relay.js';
import { devMint, eventually, protectedMint } from '../support/scenes.js';
import { installTarball, run, tool, writeFiles } from './support/project.js';

let cwd;
before(async () => {
  cwd = await installTarball('node');
});

const node = (...args) => run(process.execPath, args, { cwd, timeout: 60_000 });
const evaluate = (source) => node('--input-type=module', '--eval', source);

test('the main job runs in Node, which waits for it and then exits', { timeout: 180_000 }, async (t) => {
  const { mint, provider } = await protectedMint(t);
  const child = spawn(process.execPath, ['main-job.js', mint.url], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.after(() => child.kill());
  const exit = once(child, 'exit');

  const steps = {};
  for await (const line of createInterface(child.stdout)) {
    const facts = JSON.parse(line);
    steps[facts.step] = facts;
    if (facts.step === 'code') await provider.approveDevice(facts);
    if (facts.step !== 'quote') continue;
    // Once the wallet has seen the quote unpaid, only its own timer keeps the process alive.
    await eventually(async () => assert.ok((await mint.log()).some(({ path }) => path.endsWith(facts.id))));
    await mint.pay(facts.id);
  }
  assert.deepEqual(await exit, [0, null]);
  assert.equal(steps.quote.locked, true);
  const { available, status, bats } = steps.reopened;
  assert.deepEqual([available, status, bats > 0], ['79', 'ready', true]);
});

test('Node without a store is told to pass one, and exits', async (t) => {
  const { url } = await devMint(t);
  const output = await evaluate(`import { Wallet } from 'nutveil';
    await Wallet.open({ mint: '${url}' }).catch((error) => console.log(error.code, error.message));`);
  assert.match(output, /^storage-unavailable .*SqliteStore of nutveil\/node.*MemoryStore/);
});

test('L1: Node loads core.wasm from a file URL and from a Buffer, and names a missing file', async () => {
  const output = await evaluate(`import { readFileSync } from 'node:fs';
    import { loadCore } from 'nutveil/core';
    const url = import.meta.resolve('nutveil/core.wasm');
    for (const wasm of [url, new URL(url), readFileSync(new URL(url)), url + '.gone']) {
      const match = (core) => core.matchEndpoint({ endpoints: [], method: 'GET', path: '/' });
      console.log(await loadCore({ wasm }).then(match, (error) => error.code));
    }`);
  assert.equal(output, 'false\nfalse\nfalse\ncore-load-failed\n');
});

test('L3: importing on a server has no side effects', async () => {
  assert.deepEqual(JSON.parse(await node('import-only.js')), {
    effects: [],
    errorClasses: 1,
    open: 'function',
  });
});

test("L3: Vite's server build imports the package", async () => {
  writeFiles(cwd, { 'render.js': "import { Wallet } from 'nutveil'; console.log(typeof Wallet.open);" });
  await run(tool('vite'), ['build', '--ssr', 'render.js'], { cwd });
  assert.equal(await node('dist/render.js'), 'function\n');
});

test('nutveil/nostr needs nostr-tools, takes the WebSocket of ws, and lets Node exit', async (t) => {
  const project = { cwd: await installTarball('node'), timeout: 60_000 };
  const [mint, relay] = await Promise.all([devMint(t), startRelay(t)]);
  const job = () => run(process.execPath, ['nostr.js', mint.url, relay.url], project);
  const add = (name) =>
    symlinkSync(join(root, 'node_modules', name), join(project.cwd, 'node_modules', name));
  add('ws');
  await assert.rejects(job(), /Cannot find package 'nostr-tools'/);
  add('nostr-tools');
  assert.deepEqual(JSON.parse(await job()), {
    mints: [{ url: mint.url, units: ['sat'] }],
    unsettled: [],
    isOurs: true,
  });
});
