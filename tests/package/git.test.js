import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { root } from '../support/process.js';
import { protectedMint } from '../support/scenes.js';
import { mainJobInApp, writePlainApp } from './support/app.js';
import { host } from './support/host.js';
import { copyCheckout, install, newFolder, run, withoutGo } from './support/project.js';

const chrome = useChrome();
const repository = newFolder();
const source = `git+file://${repository}`;

before(async () => {
  copyCheckout(repository);
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], ['commit', '--no-verify', '-m', 'Snapshot']]) {
    await run('git', [...identity, ...args], { cwd: repository });
  }
});

test('an install from a git URL builds the package, which runs the main job', async (t) => {
  const folder = await install(source);
  const listing = (home) => readdirSync(join(home, 'dist'), { recursive: true }).sort();
  // The names of the chunks are hashes that cover core.wasm, so this shows a reproducible build too.
  assert.deepEqual(listing(join(folder, 'node_modules/nutveil')), listing(root));
  writePlainApp(folder);
  await mainJobInApp(t, chrome, (await host(t, folder)).url, await protectedMint(t, { autoPay: true }));
});

test('an install from a git URL says so when Go is missing', async () => {
  await assert.rejects(
    install(source, withoutGo()),
    /nutveil: building from source needs Go 1\.\d+ or later/,
  );
});
