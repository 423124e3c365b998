// What the build takes out of core.wasm, and that the rest does not miss it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { pbkdf2Sync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { before, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { HDKey } from '@scure/bip32';
import { transform } from 'esbuild';
import { loadCore } from '../../dist/core.js';
import { dropLineTables } from '../../scripts/line-tables.js';
import { dropDecredTable, dropNistCurves, requireLibraries } from '../../scripts/trim-core.js';
import { readModule, writeModule } from '../../scripts/wasm-module.js';
import { verifyQuote } from '../bench/libsecp.js';

const root = new URL('../../', import.meta.url);
const read = (path) => readFileSync(new URL(path, root));
const linkedCore = () => readModule(read('build/core-linked.wasm'));
const TABLE_START = 'eJyk2wNCIAgAAMBs';

test("the download holds the three libraries' code, and not decred's table", () => {
  const shipped = read('dist/core.wasm');
  const { functions, memory } = linkedCore();
  for (const name of ['v4.ScalarMultNonConst', 'bip32.__Key_.NewChildKey', 'bip39.EntropyFromMnemonic']) {
    assert.ok(shipped.includes(functions.find((item) => item.name.endsWith(name)).body), name);
  }
  assert.ok(memory.includes(TABLE_START));
  assert.ok(!shipped.includes(TABLE_START));
});

test('the build fails if a library is not linked, or if one byte of the table changes', () => {
  const module = linkedCore();
  for (const library of ['secp256k1', 'bip32', 'bip39']) {
    const functions = module.functions.filter(({ name }) => !name.includes(library));
    assert.throws(() => requireLibraries({ functions }), new RegExp(`does not link .*${library}`));
  }
  module.memory[module.memory.indexOf(TABLE_START) + 600_000] ^= 1;
  assert.throws(() => dropDecredTable(module), /table has changed/);
});

test('the download goes from Japanese words to a checked signature without the table', async () => {
  const core = await loadCore({ wasm: read('dist/core.wasm'), worker: false });
  const words = `${'あいこくしん\u3000'.repeat(11)}あおぞら`;
  const seed = await core.seedFromMnemonic(words);
  assert.deepEqual(Buffer.from(seed), pbkdf2Sync(words.normalize('NFKD'), 'mnemonic', 2048, 64, 'sha512'));
  const { pubkey, privkey } = await core.quoteKey({ seed, counter: 3 });
  const expected = HDKey.fromMasterSeed(seed).derive("m/129373'/20'/0'/0'/3").publicKey;
  assert.equal(pubkey, Buffer.from(expected).toString('hex'));
  const signature = await core.signQuote({ privkey, quote: 'quote', outputs: [], format: 'legacy' });
  assert.ok(verifyQuote(pubkey, 'quote', [], signature));
  await core.close();
});

describe('another program, trimmed in the same way', () => {
  const LINKED = 'build/stray.wasm';
  let instantiate;
  before(async () => {
    execFileSync(
      'go',
      [
        'build',
        '-buildmode=c-shared',
        '-trimpath',
        '-buildvcs=false',
        '-o',
        LINKED,
        './tests/node/testdata/stray',
      ],
      {
        cwd: fileURLToPath(root),
        env: { ...process.env, GOOS: 'wasip1', GOARCH: 'wasm', GOWASM: 'satconv,signext' },
      },
    );
    const { code } = await transform(read('js/src/core/instance.ts'), { loader: 'ts' });
    ({ instantiate } = await import(`data:text/javascript,${encodeURIComponent(code)}`));
  });
  function start(trim) {
    const module = readModule(read(LINKED));
    trim?.(module);
    return instantiate(new WebAssembly.Module(writeModule(module)));
  }

  test("is refused if it needs decred's table", async () => {
    assert.match((await start())('table'), /^0279be667e/);
    assert.throws(() => start(dropDecredTable), /multiplication of the base point/);
  });

  test('stops at a NIST curve rather than miscalculate', async () => {
    assert.match((await start())('p256'), /^046b17d1f2/);
    const call = await start(dropNistCurves);
    assert.throws(() => call('p256'), WebAssembly.RuntimeError);
  });

  test('grows its stack, collects and recovers without line numbers', async () => {
    assert.notEqual((await start())('line'), '0');
    assert.deepEqual(['line', 'deep', 'panic', 'deep'].map(await start(dropLineTables)), [
      '0',
      '500500',
      'recovered',
      '500500',
    ]);
  });
});
