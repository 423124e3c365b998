// Builds dist/: core.wasm with Go, the JavaScript with esbuild, and the types with tsc.
// It is plain Node, so that installing from a git URL works without make.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildTypes } from './build-types.js';
import { ENTRY_POINTS, EXTERNAL } from './entry-points.js';
import { dropLineTables } from './line-tables.js';
import { dropDecredTable, dropNistCurves, requireLibraries } from './trim-core.js';
import { readModule, writeModule } from './wasm-module.js';

/** core.wasm as the linker writes it, with the names of its functions for a profiler. */
const LINKED = 'build/core-linked.wasm';

function requireGo() {
  if (spawnSync('go', ['version']).status === 0) return;
  console.error(
    'nutveil: building from source needs Go 1.26 or later, and `go` is not on the PATH.\n' +
      'Install it from https://go.dev/dl/, or install a tarball made by `npm pack`, which needs no Go.',
  );
  process.exit(1);
}

/** Returns the binary's id. It is also a custom section, by which the JavaScript knows its own core.wasm. */
function buildCore() {
  const flags = ['-buildmode=c-shared', '-trimpath', '-buildvcs=false', '-ldflags=-w'];
  // These read one short text at a time, so inlining would only make them larger.
  for (const name of ['cashume', 'creq', 'lnurl', 'pasted'])
    flags.push(`-gcflags=nutveil/sdk/internal/${name}=-l`);
  execFileSync('go', ['build', ...flags, '-o', LINKED, './wasm'], {
    env: { ...process.env, GOOS: 'wasip1', GOARCH: 'wasm', GOWASM: 'satconv,signext' },
    stdio: 'inherit',
  });
  const module = readModule(readFileSync(LINKED));
  requireLibraries(module);
  dropDecredTable(module);
  dropNistCurves(module);
  dropLineTables(module);
  const wasm = writeModule(module);
  const id = `nutveil-${createHash('sha256').update(wasm).digest('hex').slice(0, 16)}`;
  // A section of type 0 that holds only its name. Each length fits in one byte.
  const section = Buffer.from([0, id.length + 1, id.length, ...Buffer.from(id)]);
  writeFileSync('dist/core.wasm', Buffer.concat([wasm, section]));
  return id;
}

/** oauth4webapi's source map names a file that it does not ship, which Vite would warn of in ours. */
const withoutForeignMap = {
  name: 'without-foreign-map',
  setup: (builder) =>
    builder.onLoad({ filter: /oauth4webapi/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, ''),
    })),
};

/** Returns esbuild's description of each file that it wrote. */
async function buildScripts(coreId) {
  const common = {
    bundle: true,
    target: 'es2022',
    // Not minifySyntax: it writes `!(x === null || typeof x != "object")`, whose meaning the minifier of
    // webpack 5.114 inverts, and then no login succeeds.
    minifyWhitespace: true,
    minifyIdentifiers: true,
    legalComments: 'none',
    logLevel: 'warning',
    // A linked node_modules would otherwise put its real path in the source maps.
    preserveSymlinks: true,
  };
  const worker = 'dist/nutveil-worker.js';
  await build({ ...common, entryPoints: ['js/src/core/worker.ts'], format: 'iife', outfile: worker });
  const { metafile } = await build({
    ...common,
    entryPoints: ENTRY_POINTS.map(({ name, source }) => ({ in: `js/src/${source}.ts`, out: name })),
    format: 'esm',
    // Shared chunks give the entry points one NutveilError. They lie beside core.wasm, which they find by URL.
    splitting: true,
    external: EXTERNAL,
    sourcemap: true,
    metafile: true,
    plugins: [withoutForeignMap],
    outdir: 'dist',
    define: { WORKER_SOURCE: JSON.stringify(readFileSync(worker, 'utf8')), CORE_ID: JSON.stringify(coreId) },
  });
  return metafile.outputs;
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
requireGo();
rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
buildTypes(await buildScripts(buildCore()));
