// Measures Nutveil against its speed and size targets, and prints Markdown.
//
//   node tests/bench/bench.js [filter]    runs the benchmarks whose names contain the filter
//
// A wrong result fails the run. A missed target does not, because times depend on the machine.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { startRig } from './rig.js';
import { cold } from './rows/cold.js';
import { cryptography } from './rows/cryptography.js';
import { mainThread } from './rows/main-thread.js';
import { memory } from './rows/memory.js';
import { request } from './rows/request.js';
import { restore } from './rows/restore.js';
import { scale } from './rows/scale.js';
import { sizes } from './rows/sizes.js';
import { topUp } from './rows/top-up.js';

/** Each takes the rig and returns Markdown. */
const benchmarks = {
  ...cryptography,
  'top-up': topUp,
  cold,
  'main-thread': mainThread,
  request,
  scale,
  restore,
  memory,
  sizes,
};

const [filter = ''] = process.argv.slice(2);
const chosen = Object.keys(benchmarks).filter((name) => name.includes(filter));
if (chosen.length === 0) {
  console.error(`No benchmark matches "${filter}". The names are: ${Object.keys(benchmarks).join(', ')}.`);
  process.exit(1);
}

const load = loadavg()[0].toFixed(1);
const rig = await startRig();
try {
  console.log(
    `Chromium ${rig.version} on ${availableParallelism()} cores of ${cpus()[0].model} (load ${load}).`,
  );
  console.log('Times are in milliseconds. The spread is the lowest and the highest round.');
  for (const name of chosen) {
    console.log(`\n${await benchmarks[name](rig)}`);
    await rig.clear();
  }
} finally {
  await rig.stop();
}
