// Prints the download sizes of dist/, beside that of cashu-ts, and fails if one is over its budget.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { compress } from './brotli.js';
import { ENTRY_POINTS, EXTERNAL } from './entry-points.js';

const WASM_BUDGET = 1_550_000;
const JAVASCRIPT_BUDGET = 55_000;

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const sum = (numbers) => numbers.reduce((total, n) => total + n, 0);

/** Each file is compressed alone, as a server would. An app's bundler can only do better. */
async function weigh(name, files, budget) {
  const brotli = sum((await Promise.all(files.map(compress))).map(({ length }) => length));
  return { name, raw: sum(files.map(({ length }) => length)), brotli, budget, over: brotli > budget };
}

async function bundle(contents, external = []) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    external,
    format: 'esm',
    target: 'es2022',
    minify: true,
    legalComments: 'none',
    write: false,
  });
  return outputFiles[0].contents;
}

const bundleCashuTs = (exported) => bundle(`export ${exported} from '@cashu/cashu-ts';`);
const read = (name) => readFileSync(join(dist, name));

/** The files of dist/ that importing `name` loads. */
function loadedBy(name, files = new Set()) {
  if (files.has(name)) return files;
  files.add(name);
  const imports = String(read(name)).matchAll(/\b(?:from|import\(?)"\.\/([\w-]+\.js)"/g);
  for (const [, imported] of imports) loadedBy(imported, files);
  return files;
}

const scripts = [...loadedBy('index.js'), 'nutveil-worker.js'];

/** What an optional entry point adds to `nutveil`. */
async function weighOptional({ name, specifier, weighedWith }) {
  const external = [
    ...scripts.map((file) => join(dist, file)),
    ...EXTERNAL.filter((peer) => !weighedWith.includes(peer)),
  ];
  const peers = weighedWith.map((peer) => `\`${peer}\``).join(' and ');
  return weigh(`\`${specifier}\`${peers && `, with what it uses of ${peers}`}`, [
    await bundle(`export * from './dist/${name}.js';`, external),
  ]);
}

const sizes = await Promise.all([
  weigh('`core.wasm`', [read('core.wasm')], WASM_BUDGET),
  weigh('JavaScript, with dependencies and the worker', scripts.map(read), JAVASCRIPT_BUDGET),
  ...ENTRY_POINTS.filter(({ optional }) => optional).map(weighOptional),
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
