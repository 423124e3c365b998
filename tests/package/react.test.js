import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { root } from '../support/process.js';
import { REACTS } from '../support/react.js';
import { devMint } from '../support/scenes.js';
import { watchedTab } from './support/app.js';
import { host } from './support/host.js';
import { installTarball, newFolder, run, tool, typeCheck, writeFiles } from './support/project.js';

const chrome = useChrome();
let installed;
before(async () => {
  installed = await installTarball('react');
});

/** A copy of the project with these packages. A link would lead React 18's react-dom to the checkout's React. */
function projectWith(packages) {
  const cwd = newFolder();
  cpSync(installed, cwd, { recursive: true });
  for (const [name, source] of Object.entries(packages))
    cpSync(join(root, 'node_modules', source), join(cwd, 'node_modules', name), { recursive: true });
  return cwd;
}

test('nutveil/react is marked as client code, for frameworks with server components', () => {
  assert.match(readFileSync(join(installed, 'node_modules/nutveil/dist/react.js'), 'utf8'), /^"use client";/);
});

test('the hooks are typed by the kind of wallet', async () => {
  const cwd = projectWith({ '@types/react': '@types/react', csstype: 'csstype' });
  assert.equal(await typeCheck(cwd, 'consumer.tsx', { jsx: 'react-jsx' }), '');
});

for (const [version, packages] of Object.entries(REACTS)) {
  test(`React ${version}: a server opens nothing, and its page hydrates without a mismatch`, async (t) => {
    const [cwd, mint] = [projectWith({ ...packages, scheduler: 'scheduler' }), await devMint(t)];
    const html = await run(process.execPath, ['server.js', mint.url], { cwd });
    assert.equal(html.match(/>opening,,,,</g).length, 2);
    assert.deepEqual(await mint.log(), []);

    // Only React's development build reports every mismatch.
    writeFiles(cwd, { 'index.html': html });
    const env = { ...process.env, NODE_ENV: 'development' };
    await run(tool('vite'), ['build', '--mode', 'development'], { cwd, env });
    const { url } = await host(t, join(cwd, 'dist'));
    const { page, complaints } = await watchedTab(t, chrome, url);
    await page.goto(url);
    const hasText = 'open,not-required,0,0,not-found';
    await page.locator('#early', { hasText }).waitFor();
    assert.equal(await page.textContent('#late'), 'opening,,,,');
    await page.evaluate(() => hydrateLate());
    await page.locator('#late', { hasText }).waitFor();

    const facts = () => [globalThis.version.split('.')[0], opens, fromServer.map((node) => node.isConnected)];
    assert.deepEqual(await page.evaluate(facts), [version, 1, [true, true]]);
    assert.deepEqual(complaints, []);
  });
}
