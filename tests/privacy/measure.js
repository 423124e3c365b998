// `make privacy`: plays the crowds, attacks their logs, and prints the table of docs/security.md.
// SEED picks other users. With --again, the logs of the last run are attacked once more.
import { execFile } from 'node:child_process';
import { mkdir, readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { root } from '../support/process.js';
import { total } from './matching.js';
import { score, study } from './score.js';
import { learnShapes } from './shapes.js';

/** How many times each crowd is played. */
const PLAYS = { everyday: 5, prompt: 1, lapsing: 1, separated: 1 };

/** `most` is a target. `least` shows that the attack finds a link where there is one. */
const ROWS = [
  ['First request named', 'everyday', 'firsts', { least: 0.9 }],
  ['… with `separation: [0, 1 hour]`', 'separated', 'firsts', { most: 7 / 20 }],
  ['Refill tied to the request behind it', 'everyday', 'refills', { most: 0.3 }],
  ['… among users who close the page', 'everyday', 'visitorsRefills'],
  ['… with `refillDelay: [3000, 30000]`', 'prompt', 'refills', { least: 0.4 }],
  ['Refill tied to any request of its user', 'everyday', 'refillOwners'],
  ['Token tied to its swap by our timing', 'everyday', 'tokensByTiming', { most: 0.3 }],
  ['… when the app calls `watch`', 'prompt', 'tokensByTiming', { least: 0.7 }],
  ['… by amounts alone', 'everyday', 'tokensByAmounts'],
  ['… by all that, and the time of its redemption', 'everyday', 'tokensByAll'],
  ['Swap held by a lapsed login, named after the next one', 'lapsing', 'held'],
  ['… when the app calls `resume`', 'lapsing', 'resumed', { least: 0.7 }],
];

const folder = join(root, 'build/privacy');
const plays = Object.entries(PLAYS).flatMap(([crowd, count]) =>
  Array.from({ length: count }, (_, i) => ({
    crowd,
    seed: `${process.env.SEED ?? 1}.${i}`,
    file: join(folder, `${crowd}-${i}.json`),
  })),
);

/** Each in a process of its own, since it needs a clock of its own. */
async function playAll() {
  await mkdir(folder, { recursive: true });
  const waiting = plays.values();
  async function work() {
    for (const { crowd, seed, file } of waiting) {
      await promisify(execFile)(process.execPath, [join(root, 'tests/privacy/play.js'), crowd, seed, file]);
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

const percent = (share) => `${(100 * share).toFixed(share < 0.005 ? 1 : 0)}%`;

if (!process.argv.includes('--again')) await playAll();
const studies = [];
for (const { crowd, file } of plays) {
  for (const run of JSON.parse(await readFile(file, 'utf8'))) studies.push({ crowd, ...(await study(run)) });
}
const runs = studies.map((run) => {
  const shapes = learnShapes(studies.flatMap((other) => (other === run ? [] : other.lessons)));
  return { crowd: run.crowd, questions: score(run, shapes) };
});

console.log('| The mint tries | Right | Of | Chance | Must be |\n| --- | --- | --- | --- | --- |');
for (const [title, crowd, question, { least, most } = {}] of ROWS) {
  const asked = runs.filter((run) => run.crowd === crowd).map(({ questions }) => questions[question]());
  const marks = (await Promise.all(asked)).flat();
  if (marks.length === 0) throw new Error(`Nothing happened to measure: ${title}`);
  const [right, chance] = ['hit', 'chance'].map((field) => total(marks.map((m) => m[field])) / marks.length);
  const bound = most ? `at most ${percent(most)}` : least ? `at least ${percent(least)}` : '';
  const isMissed = right > most || right < least;
  if (isMissed) process.exitCode = 1;
  console.log(
    `| ${title} | ${percent(right)} | ${marks.length} | ${percent(chance)} | ${bound}${isMissed ? ': MISSED' : ''} |`,
  );
}
