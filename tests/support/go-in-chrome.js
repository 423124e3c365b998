// Runs the Go tests of the given packages as js/wasm in Chrome, through wasmbrowsertest.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { chromeFlags, findChrome } from './chrome.js';
import { root } from './process.js';

const tools = join(root, 'build/go-in-chrome');
mkdirSync(tools, { recursive: true });
const runner = join(tools, 'wasmbrowsertest');
execFileSync('go', ['build', '-o', runner, 'github.com/agnivade/wasmbrowsertest'], {
  cwd: root,
  stdio: 'inherit',
});

// wasmbrowsertest takes no flags for the browser, and looks for this name on the PATH first.
const flags = [...chromeFlags, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
// Ours come last, since the last --disable-features is the one that counts.
const launch = `${quote(findChrome())} "$@" ${flags.map(quote).join(' ')}`;
writeFileSync(join(tools, 'headless_shell'), `#!/bin/sh\nexec ${launch}\n`, { mode: 0o755 });

// A js/wasm program has room for only a small environment.
const vectors = process.env.VECTORS_DIR ? `VECTORS_DIR='${resolve(process.env.VECTORS_DIR)}'` : '';
const exec = join(tools, 'exec');
writeFileSync(
  exec,
  `#!/bin/sh\nexec env -i HOME="$HOME" PATH='${[tools, '/usr/bin', '/bin'].join(delimiter)}' ${vectors} '${runner}' "$@"\n`,
  {
    mode: 0o755,
  },
);

// `make lint` vets these packages for js/wasm.
const { status } = spawnSync('go', ['test', '-vet=off', '-exec', `'${exec}'`, ...process.argv.slice(2)], {
  cwd: root,
  env: { ...process.env, GOOS: 'js', GOARCH: 'wasm' },
  stdio: 'inherit',
});
process.exit(status ?? 1);
