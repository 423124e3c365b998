import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { freePort, startProcess } from '../support/process.js';
import { protectedMint } from '../support/scenes.js';
import { html, mainJobInApp, PACKAGE_PATH, writePlainApp } from './support/app.js';
import { host } from './support/host.js';
import { installTarball, run, tool, writeFiles } from './support/project.js';

const chrome = useChrome();

const mainJobAt = async (t, url) => mainJobInApp(t, chrome, url, await protectedMint(t, { autoPay: true }));

/** Runs the main job from a folder, and returns the URL of the worker's script. */
async function mainJobFrom(t, folder) {
  const page = await mainJobAt(t, (await host(t, folder)).url);
  return page.workers()[0].url();
}

async function appProject(entry = 'index.js') {
  const cwd = await installTarball('app');
  writeFiles(cwd, { 'index.html': html(`/src/${entry}`) });
  return cwd;
}

test('Vite dev server, with no configuration', async (t) => {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const args = ['--host', '127.0.0.1', '--port', `${port}`, '--strictPort'];
  const cwd = await appProject();
  writeFiles(cwd, { 'public/favicon.ico': '' });
  const vite = await startProcess(tool('vite'), args, { cwd, readyUrl: url });
  t.after(vite.stop);
  await mainJobAt(t, url);
});

test('Vite production build, with no configuration', async (t) => {
  const cwd = await appProject();
  await run(tool('vite'), ['build'], { cwd });
  assert.match(await mainJobFrom(t, join(cwd, 'dist')), /^http:/);
});

test('Vite production build, with the URL of core.wasm imported', async (t) => {
  const cwd = await appProject('with-url.js');
  const source = readFileSync(join(cwd, 'src/with-url.js'), 'utf8');
  writeFiles(cwd, { 'src/with-url.js': source.replace('core.wasm', 'core.wasm?url') });
  await run(tool('vite'), ['build'], { cwd });
  assert.equal(readdirSync(join(cwd, 'dist/assets')).filter((name) => name.endsWith('.wasm')).length, 1);
  assert.match(await mainJobFrom(t, join(cwd, 'dist')), /^http:/);
});

test('webpack 5, with no configuration', async (t) => {
  const cwd = await appProject();
  await run(tool('webpack'), ['--mode', 'production'], { cwd });
  assert.ok(!readFileSync(join(cwd, 'dist/main.js'), 'utf8').includes(cwd), 'the bundle holds a build path');
  writeFiles(cwd, { 'dist/index.html': html('/main.js').replace('type="module"', 'defer') });
  assert.match(await mainJobFrom(t, join(cwd, 'dist')), /^http:/);
});

for (const format of ['esm', 'iife']) {
  test(`esbuild, with the file loader and the wasm option: ${format}`, async (t) => {
    const cwd = await appProject();
    const options = ['--bundle', `--format=${format}`, '--loader:.wasm=file', '--outdir=dist'];
    await run(tool('esbuild'), ['src/with-url.js', ...options], { cwd });
    writeFiles(cwd, { 'dist/index.html': html('/with-url.js') });
    assert.match(await mainJobFrom(t, join(cwd, 'dist')), /^blob:/);
  });
}

test('a plain module script, whose preload of core.wasm is used', async (t) => {
  const folder = await installTarball();
  const wasm = `${PACKAGE_PATH}/core.wasm`;
  writePlainApp(folder, { head: `<link rel="preload" href="${wasm}" as="fetch" crossorigin>` });
  const { url, requests } = await host(t, folder);
  await mainJobAt(t, url);
  const count = (path) => requests.filter((requested) => requested === path).length;
  assert.equal(count(wasm), count('/'));
});

test('a plain module script, with the package on another origin', async (t) => {
  const folder = await installTarball();
  const cdn = await host(t, folder, { 'Access-Control-Allow-Origin': '*' });
  writePlainApp(folder, { base: cdn.url + PACKAGE_PATH });
  assert.match(await mainJobFrom(t, folder), /^blob:/);
});
