// Builds dist/: core.wasm with Go, the JavaScript with esbuild, and the types with tsc.
// It is plain Node, so that installing from a git URL works without make.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

if (spawnSync('go', ['version']).status !== 0) {
  console.error(
    'nutveil: building from source needs Go 1.26 or later, and `go` is not on the PATH.\n' +
      'Install it from https://go.dev/dl/, or install a tarball made by `npm pack`, which needs no Go.',
  );
  process.exit(1);
}

rmSync('dist', { recursive: true, force: true });
const flags = ['-buildmode=c-shared', '-trimpath', '-buildvcs=false', '-ldflags=-s -w -buildid='];
execFileSync('go', ['build', ...flags, '-o', 'dist/core.wasm', './wasm'], {
  env: { ...process.env, GOOS: 'wasip1', GOARCH: 'wasm', GOWASM: 'satconv,signext' },
  stdio: 'inherit',
});

const common = { bundle: true, target: 'es2022', minify: true, legalComments: 'none', logLevel: 'warning' };
const worker = { ...common, entryPoints: ['js/src/core/worker.ts'], format: 'iife' };
const [{ text: workerSource }] = (await build({ ...worker, write: false })).outputFiles;
await build({ ...worker, outfile: 'dist/nutveil-worker.js' });
await build({
  ...common,
  entryPoints: { index: 'js/src/index.ts', auth: 'js/src/auth/index.ts', core: 'js/src/core/index.ts' },
  format: 'esm',
  // Shared chunks give the entry points one NutveilError. They lie beside core.wasm, which they find by URL.
  splitting: true,
  sourcemap: true,
  outdir: 'dist',
  define: { WORKER_SOURCE: JSON.stringify(workerSource) },
});

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--outDir', 'dist/types'], {
  stdio: 'inherit',
});
