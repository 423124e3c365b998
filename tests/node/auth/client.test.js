// The terms on which a wallet hands a request to authentication. They are not public, so this builds
// that module from its source.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { build } from 'esbuild';
import { MemoryStore } from 'nutveil';
import { BAT_MINT, QUIET, QUOTE, QUOTE_REQUEST } from '../../support/auth-steps.js';
import { requestsTo } from '../../support/money.js';
import { root } from '../../support/process.js';
import { devMint, refused } from '../../support/scenes.js';

const { outputFiles } = await build({
  stdin: {
    contents: ['context', 'auth/access', 'auth/options']
      .map((name) => `export * from './${name}.js';`)
      .join(''),
    resolveDir: join(root, 'js/src'),
  },
  bundle: true,
  format: 'esm',
  write: false,
  define: { CORE_ID: '"x"' },
});
const source = `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`;
const { createAccess, readSettings, withContext } = await import(source);
// The loader wants a custom section of that name.
const binary = Buffer.concat([await readFile(join(root, 'dist/core.wasm')), Buffer.from('\x00\x02\x01x')]);
const core = { wasm: await WebAssembly.compile(binary) };

async function open(t, mintOptions, options) {
  const mint = await devMint(t, { blindAuth: true, ...mintOptions });
  const access = await withContext({ mint: mint.url, store: new MemoryStore(), core }, async (context) => {
    t.after(context.close);
    const made = createAccess(context, readSettings({ ...QUIET, ...options }), '11'.repeat(64));
    await made.loadInfo();
    await made.start();
    return made;
  });
  const onSend = t.mock.fn();
  const ask = (terms) => access.client.exchange({ path: QUOTE, body: QUOTE_REQUEST.body, onSend, ...terms });
  return { mint, access, ask, sends: () => onSend.mock.callCount() };
}

test('onSend counts what the mint receives, and a wait past notAfter is not begun', async (t) => {
  const { mint, ask, sends } = await open(t);
  await mint.fault({ path: QUOTE, kind: 'reply', status: 400, body: { code: 31002 }, times: 2 });
  assert.deepEqual([(await ask()).reply.status, sends()], [200, 3]);

  await refused(ask({ notAfter: Date.now() - 1 }), 'quote-expired');
  await mint.fault({ path: QUOTE, kind: 'reply', status: 429, headers: { 'Retry-After': '100' } });
  await refused(ask({ notAfter: Date.now() + 60_000 }), 'quote-expired');
  assert.deepEqual([sends(), (await requestsTo(mint, QUOTE)).length], [4, 4]);
});

test('a request does not leave if notAfter passes during its top-up', async (t) => {
  const { mint, ask, sends } = await open(t);
  const fault = await mint.fault({ path: BAT_MINT, kind: 'hold' });
  const notAfter = Date.now() + 60_000;
  const late = refused(ask({ notAfter }), 'quote-expired');
  await fault.held();
  t.mock.method(Date, 'now', () => notAfter + 1);
  await fault.release();
  await late;
  assert.equal(sends(), 0);
});

test('a background request sets off no top-up or key login, and does not wait for separation', async (t) => {
  const background = true;
  const held = await open(t, {}, { separation: [600_000, 600_000], refillDelay: [3_600_000, 3_600_000] });
  await refused(held.ask({ background }), 'bat-required');
  assert.deepEqual(await requestsTo(held.mint, BAT_MINT), []);
  await held.access.bats.topUp();
  await refused(held.ask({ background }), 'bat-required');
  await refused(held.ask({ notAfter: Date.now() + 60_000 }), 'quote-expired');
  assert.equal(held.sends(), 0);

  const provider = { discoveryUrl: held.mint.url, clientId: 'unused' };
  await refused((await open(t, { provider })).ask({ background }), 'login-required');

  const keyLogin = 'linking-key';
  const { ask } = await open(t, { keyLogin }, { keyLogin });
  await refused(ask({ background }), 'key-login-required');
  await ask();
  assert.equal((await ask({ background })).reply.status, 200);
});
