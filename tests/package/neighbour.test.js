import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { devMint } from '../support/scenes.js';
import { PACKAGE_PATH } from './support/app.js';
import { assertCoreWorks, loadIn, useBlankSite } from './support/blank-site.js';
import { reply } from './support/host.js';
import { fixture, newFolder, run } from './support/project.js';

const site = useBlankSite();
const neighbour = {};

before(async () => {
  const binary = join(newFolder(), 'neighbour.wasm');
  const env = { ...process.env, GOOS: 'js', GOARCH: 'wasm' };
  await run('go', ['build', '-o', binary, '.'], { cwd: fixture('neighbour'), env });
  const glue = join((await run('go', ['env', 'GOROOT'])).trim(), 'lib/wasm/wasm_exec.js');
  neighbour['/neighbour.wasm'] = reply(200, { 'Content-Type': 'application/wasm' }, readFileSync(binary));
  neighbour['/wasm_exec.js'] = reply(200, { 'Content-Type': 'text/javascript' }, readFileSync(glue));
});

async function startNeighbour(page) {
  await page.addScriptTag({ url: '/wasm_exec.js' });
  await page.evaluate(async () => {
    const go = new Go();
    go.run((await WebAssembly.instantiateStreaming(fetch('/neighbour.wasm'), go.importObject)).instance);
  });
}

for (const worker of [true, false]) {
  for (const order of ['before', 'after']) {
    test(`L2: another Go program that starts ${order} the core works beside it: worker ${worker}`, async (t) => {
      const { page, routes, complaints } = await site.open(t);
      Object.assign(routes, neighbour);
      if (order === 'before') await startNeighbour(page);
      await loadIn(page, { worker });
      if (order === 'after') await startNeighbour(page);

      await assertCoreWorks(page);
      assert.equal(await page.evaluate(() => double(21)), 42);
      await page.evaluate(() => core.close());
      assert.equal(await page.evaluate(() => double(4)), 8);
      assert.deepEqual(complaints, []);
    });
  }

  test(`L2: no global is added or replaced, and another version's glue is not read: worker ${worker}`, async (t) => {
    const [{ page, routes, url }, mint] = await Promise.all([site.open(t), devMint(t, { autoPay: true })]);
    routes['/empty'] = reply(200, { 'Content-Type': 'text/html' }, '<!doctype html>');
    await page.goto(`${url}/empty`);
    const touched = await page.evaluate(
      async ([entry, options]) => {
        const touched = [];
        for (const name of ['Go', 'fs', 'path']) {
          Object.defineProperty(globalThis, name, {
            get: () => touched.push(name),
            set: () => touched.push(name),
          });
        }
        const was = Object.getOwnPropertyDescriptors(globalThis);
        const wallet = await (await import(entry)).Wallet.open(options);
        await wallet.mint((await wallet.createMintQuote(8)).id);
        const now = Object.getOwnPropertyDescriptors(globalThis);
        const differs = (key) => !was[key] || !Object.is(was[key].value, now[key].value);
        return [...touched, ...Reflect.ownKeys(now).filter(differs).map(String)];
      },
      [`${PACKAGE_PATH}/index.js`, { mint: mint.url, core: { worker } }],
    );
    // The test's own counter rises when the core runs in the page.
    assert.deepEqual(touched, worker ? [] : ['instancesInPage']);
  });
}
