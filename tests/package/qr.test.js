import assert from 'node:assert/strict';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { theirFrames } from '../node/qr/bc-ur.js';
import { take, textOf } from '../node/qr/camera.js';
import { useChrome } from '../support/browser.js';
import { html, PACKAGE_PATH, watchedTab } from './support/app.js';
import { host } from './support/host.js';
import { installTarball, run, tool, writeFiles } from './support/project.js';

const chrome = useChrome();
const frames = take(theirFrames(textOf(1490)), 40);

let cwd;
before(async () => {
  cwd = await installTarball('qr');
  writeFiles(cwd, { 'index.html': html('/src/index.js') });
});

async function relayIn(t, folder) {
  const { url } = await host(t, folder);
  const { page, complaints } = await watchedTab(t, chrome, url);
  await page.goto(url);
  assert.deepEqual(await page.evaluate((late) => globalThis.relay(late), frames.slice(10)), frames);
  assert.deepEqual(complaints, []);
}

const BUNDLERS = {
  vite: ['build', '--outDir', 'vite'],
  webpack: ['--mode', 'production', '--output-path', 'webpack'],
  esbuild: ['main=src/index.js', '--bundle', '--minify', '--outdir=esbuild'],
};

for (const [name, args] of Object.entries(BUNDLERS)) {
  test(`nutveil/qr runs in Chrome with no polyfill, and brings no wallet along: ${name}`, async (t) => {
    await run(tool(name), args, { cwd });
    const folder = join(cwd, name);
    if (name !== 'vite') writeFiles(folder, { 'index.html': html('/main.js') });
    const files = readdirSync(folder, { recursive: true }).map((file) => statSync(join(folder, file)));
    const bytes = files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
    assert.ok(bytes < 16_000, `${bytes} bytes`);
    await relayIn(t, folder);
  });
}

test('nutveil/qr runs in Chrome without a bundler', async (t) => {
  const map = JSON.stringify({ imports: { 'nutveil/qr': `${PACKAGE_PATH}/qr.js` } });
  const folder = await installTarball('qr');
  writeFiles(folder, { 'index.html': html('/src/index.js', `<script type="importmap">${map}</script>`) });
  await relayIn(t, folder);
});
