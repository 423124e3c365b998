// Fails on a change to the exported Go API that would break a program written against the last release.
// The release's API is kept as apidiff's export data, so the check needs no git history.
//
//   node scripts/check-go-api.js --record <commit>    takes a new release as the one to keep to
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const RELEASED = 'tests/fixtures/released-go-api.zip';
/** The packages that others may import. */
const PUBLIC = ['sdk', 'wasm/bridge', 'tests/devmint'];

const run = (command, args, options) => execFileSync(command, args, { stdio: 'pipe', ...options });

function record(apidiff, commit) {
  const cwd = mkdtempSync(join(tmpdir(), 'go-api-'));
  try {
    const tests = ':(exclude)*_test.go';
    const input = run('git', ['archive', commit, 'go.mod', 'go.sum', ...PUBLIC, tests], {
      maxBuffer: 2 ** 30,
    });
    run('tar', ['-x'], { cwd, input });
    const env = { ...process.env, GOFLAGS: '-trimpath' };
    run(apidiff, ['-m', '-w', resolve(RELEASED), 'nutveil'], { cwd, env });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** apidiff succeeds whatever it finds, so its output decides. */
function check(apidiff) {
  const breaks = run(apidiff, ['-m', '-incompatible', RELEASED, 'nutveil'], { encoding: 'utf8' });
  if (!breaks) return;
  console.error(`These changes to the Go API break programs written against the release:\n${breaks}`);
  process.exitCode = 1;
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const apidiff = run('go', ['tool', '-n', 'apidiff'], { encoding: 'utf8' }).trim();
const [flag, commit] = process.argv.slice(2);
if (flag === '--record') record(apidiff, commit);
else check(apidiff);
