// Prints the download sizes of dist/, beside that of cashu-ts, and fails if one is over its budget.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { brotliCompress, constants } from 'node:zlib';
import { build } from 'esbuild';

const WASM_BUDGET = 1_550_000;
const JAVASCRIPT_BUDGET = 55_000;

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const cache = join(root, 'build/sizes');
const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);

/** Level 11 takes a quarter of a minute for core.wasm, so each result is kept under its input's hash. */
async function compressedLength(file) {
  const kept = join(cache, createHash('sha256').update(process.versions.brotli).update(file).digest('hex'));
  const known = Number(await readFile(kept, 'utf8').catch(() => ''));
  if (known > 0) return known;
  const params = { [constants.BROTLI_PARAM_QUALITY]: 11 };
  const { length } = await promisify(brotliCompress)(file, { params });
  await mkdir(cache, { recursive: true });
  await writeFile(kept, `${length}`);
  return length;
}

/** Each file is compressed alone, as a server would. An app's bundler can only do better. */
async function weigh(name, files, budget) {
  const brotli = sum(await Promise.all(files.map(compressedLength)));
  return { name, raw: sum(files.map(({ length }) => length)), brotli, budget, over: brotli > budget };
}

async function bundleCashuTs(exported) {
  const { outputFiles } = await build({
    stdin: { contents: `export ${exported} from '@cashu/cashu-ts';`, resolveDir: root },
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
    write: false,
  });
  return outputFiles[0].contents;
}

const read = (name) => readFileSync(join(dist, name));
const scripts = readdirSync(dist).filter((name) => name.endsWith('.js'));
const sizes = await Promise.all([
  weigh('`core.wasm`', [read('core.wasm')], WASM_BUDGET),
  weigh('JavaScript, with dependencies and the worker', scripts.map(read), JAVASCRIPT_BUDGET),
  weigh('cashu-ts, with dependencies: every export', [await bundleCashuTs('*')]),
  weigh('cashu-ts: `Wallet` and `AuthManager` only', [await bundleCashuTs('{ Wallet, AuthManager }')]),
]);

const bytes = (count) => count.toLocaleString('en-US');
console.log('| Download | Bytes | Brotli 11 | Budget | Result |\n| --- | --- | --- | --- | --- |');
for (const { name, raw, brotli, budget, over } of sizes) {
  const verdict = budget ? `≤ ${bytes(budget)} | ${over ? '**missed**' : 'met'}` : ' | ';
  console.log(`| ${name} | ${bytes(raw)} | ${bytes(brotli)} | ${verdict} |`);
}
for (const { name, brotli, budget } of sizes.filter(({ over }) => over)) {
  console.error(`${name} is ${bytes(brotli - budget)} bytes over its budget.`);
  process.exitCode = 1;
}
