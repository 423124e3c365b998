import assert from 'node:assert/strict';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { eventually, protectedMint, refused } from '../support/scenes.js';
import { assertCoreInWorker, html, mainJobInApp, writePlainApp } from './support/app.js';
import { assertCoreWorks, loadIn, useBlankSite, WASM_PATH } from './support/blank-site.js';
import { host } from './support/host.js';
import { installTarball, run, tool, writeFiles } from './support/project.js';

const site = useBlankSite();
const STRICT = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
const enforce = (policy) => ({ 'Content-Security-Policy': `${policy}; report-uri /report` });

/** Gathers what the page and its workers report as blocked. */
function reportsTo(routes) {
  const blocked = [];
  routes['/report'] = async (request, response) => {
    blocked.push((await json(request))['csp-report']['blocked-uri']);
    response.writeHead(204).end();
  };
  return blocked;
}

/** Breaks the policy on purpose and waits for that report, so that silence cannot pass for success. */
async function assertNoViolation(page, blocked) {
  await page.evaluate(() => void fetch('data:,').catch(() => {}));
  await eventually(() => assert.ok(blocked.includes('data')));
  assert.deepEqual(blocked, ['data']);
}

for (const options of [{}, { wasm: WASM_PATH }]) {
  test(`L3: the core runs in a worker under the strict policy: ${JSON.stringify(options)}`, async (t) => {
    const { page, routes, complaints } = await site.open(t, enforce(STRICT));
    const blocked = reportsTo(routes);
    await loadIn(page, options);
    await assertCoreWorks(page);
    await assertCoreInWorker(page);
    assert.deepEqual(complaints, []);
    await assertNoViolation(page, blocked);
  });
}

/** Each builds the app in `cwd`, and returns the folder to serve. */
const builds = {
  async 'a plain script'(cwd) {
    writePlainApp(cwd);
    return cwd;
  },
  async Vite(cwd) {
    writeFiles(cwd, { 'index.html': html('/src/index.js') });
    await run(tool('vite'), ['build'], { cwd });
    return join(cwd, 'dist');
  },
  async 'esbuild, with both files copied'(cwd) {
    const files = ['core.wasm', 'nutveil-worker.js'].map((name) => `node_modules/nutveil/dist/${name}`);
    await run(tool('esbuild'), ['src/index.js', '--bundle', '--format=esm', '--outdir=dist'], { cwd });
    await run('cp', [...files, 'dist'], { cwd });
    writeFiles(cwd, { 'dist/index.html': html('/index.js') });
    return join(cwd, 'dist');
  },
};

for (const [name, build] of Object.entries(builds)) {
  test(`L3: the main job needs only connect-src besides the strict policy: ${name}`, async (t) => {
    const scene = await protectedMint(t, { autoPay: true });
    const policy = `${STRICT}; connect-src 'self' ${scene.mint.url} ${scene.provider.url}`;
    const { url, routes } = await host(t, await build(await installTarball('app')), enforce(policy));
    const blocked = reportsTo(routes);
    await assertNoViolation(await mainJobInApp(t, site.chrome, url, scene), blocked);
  });
}

test("L3: without 'wasm-unsafe-eval' the error names it", async (t) => {
  const { page } = await site.open(t, enforce("default-src 'self'"));
  for (const worker of [undefined, true, false]) {
    await refused(
      loadIn(page, { worker }),
      'core-load-failed',
      /Content-Security-Policy.*'wasm-unsafe-eval'/,
    );
  }
});

for (const ban of ["worker-src 'none'", "require-trusted-types-for 'script'"]) {
  test(`L3: under ${ban} the core runs in the page, unless a worker is required`, async (t) => {
    const { page } = await site.open(t, enforce(`${STRICT}; ${ban}`));
    await refused(loadIn(page, { worker: true }), 'core-load-failed', /no Web Worker could start/);
    await loadIn(page);
    await assertCoreWorks(page);
    assert.equal(await page.evaluate(() => instancesInPage), 1);
  });
}
