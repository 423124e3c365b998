// Follows docs/services.md: a Go module outside the checkout that depends on sdk/batgate.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { blockWith } from '../support/manual.js';
import { freePort, startProcess } from '../support/process.js';
import { devMint } from '../support/scenes.js';
import { copyCheckout, newFolder, run, writeFiles } from './support/project.js';

test("a service built by the manual's commands admits a BAT once, and links no other module", async (t) => {
  const cwd = newFolder();
  copyCheckout(join(cwd, 'third_party/nutveil'));
  writeFiles(cwd, { 'main.go': blockWith('services.md', 'package main') });
  // Without the checksum database, the modules that built the dev mint spare it the network.
  await run('sh', ['-ec', blockWith('services.md', 'go mod init')], {
    cwd,
    env: { ...process.env, GONOSUMDB: '*' },
  });
  const linked = await run('go', ['version', '-m', 'fortune'], { cwd });
  assert.deepEqual(linked.match(/(?<=\tdep\t)\S+/g), ['nutveil']);

  const mint = await devMint(t, { blindAuth: true });
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}/fortune`;
  const env = { MINT: mint.url, LISTEN: address };
  t.after((await startProcess(join(cwd, 'fortune'), [], { env, readyUrl: url })).stop);
  async function ask(headers) {
    const reply = await fetch(url, { headers });
    const { fortune, code } = await reply.json();
    return [reply.status, fortune ?? code];
  }
  const [bat] = await mint.issueBats();
  assert.deepEqual(await ask({}), [401, 31001]);
  assert.deepEqual(await ask({ 'Blind-auth': bat }), [200, 'For members only']);
  assert.deepEqual(await ask({ 'Blind-auth': bat }), [401, 31002]);
});
