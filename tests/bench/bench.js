// Measures Nutveil against its speed and size targets, and prints Markdown.
//
//   node tests/bench/bench.js [filter]    runs the benchmarks whose names contain the filter
//   node tests/bench/bench.js --write     runs them all, and puts the figures into docs/performance.md
//
// A wrong result fails the run. A missed target does not, because times depend on the machine.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../support/process.js';
import { report } from './report.js';
import { startRig } from './rig.js';
import { cold } from './rows/cold.js';
import { cryptography } from './rows/cryptography.js';
import { mainThread } from './rows/main-thread.js';
import { memory } from './rows/memory.js';
import { request } from './rows/request.js';
import { restore } from './rows/restore.js';
import { restoreOverlap } from './rows/restore-overlap.js';
import { scale } from './rows/scale.js';
import { sizes } from './rows/sizes.js';
import { topUp } from './rows/top-up.js';

const PAGE = join(root, 'docs/performance.md');
const FIGURES = /(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)/s;

/** Each takes the rig, and returns a comparison with cashu-ts or a table of its own. */
const benchmarks = {
  ...cryptography,
  'top-up': topUp,
  restore,
  ...cold,
  'main-thread': mainThread,
  request,
  scale,
  overlap: restoreOverlap,
  memory,
};

function fail(message) {
  console.error(message);
  process.exit(1);
}

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
});
const [filter = ''] = positionals;
const chosen = Object.keys(benchmarks).filter((name) => name.includes(filter));
if (chosen.length === 0)
  fail(`No benchmark matches "${filter}". The names are: ${Object.keys(benchmarks).join(', ')}.`);
if (values.write && filter) fail('The page takes the figures of a whole run. Leave out the filter.');
if (values.write && !FIGURES.test(readFileSync(PAGE, 'utf8')))
  fail(`${PAGE} has lost the marks round its figures.`);

const load = loadavg()[0].toFixed(1);
const rig = await startRig();
const outcomes = [];
try {
  for (const name of chosen) {
    const start = performance.now();
    outcomes.push(await benchmarks[name](rig));
    await rig.clear();
    console.error(`${name} took ${Math.round((performance.now() - start) / 1000)} s`);
  }
} finally {
  await rig.stop();
  // What was measured before a failure is still worth seeing.
  const machine = `Chromium ${rig.version} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}`;
  const figures = `\nOne run in ${machine}, at a load of ${load}.\n\n${report(outcomes)}\n\n`;
  console.log(figures);
  if (values.write && outcomes.length === chosen.length)
    writeFileSync(
      PAGE,
      readFileSync(PAGE, 'utf8').replace(FIGURES, () => figures),
    );
}
if (!filter) console.log(sizes());
