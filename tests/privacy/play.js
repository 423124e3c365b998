// Plays one crowd, and writes the mint's logs and the truth: node play.js <crowd> <seed> <file>
import { writeFile } from 'node:fs/promises';
import { test } from 'node:test';
import { clock, HOUR, MINUTE, SECOND } from '../support/clock.js';
import { useNode } from '../support/node.js';
import { seededRandom } from '../support/random.js';
import { protectedMint } from '../support/scenes.js';
import { User, wait } from './user.js';

const USERS = 20;
const LOGIN_GAP = 10 * MINUTE;
const ACTION_GAP = 10 * MINUTE;
const ACTIONS_PER_VISIT = 3;
/** Small, so that a short run has many refills. It also leaves a refill less time than a larger pool would. */
const BATCH = 20;

function diceFor(seed) {
  const { below, pick } = seededRandom(seed);
  const between = (least, most) => least + ((most - least) * (below(2 ** 32) + 0.5)) / 2 ** 32;
  const around = (mean) => -mean * Math.log(between(0, 1));
  /** Log-normal around 500 sat. Half are round, and half are as odd as a converted price. */
  function price() {
    const normal = Math.sqrt(2 * around(1)) * Math.cos(between(0, 2 * Math.PI));
    const exact = Math.ceil(500 * Math.exp(1.2 * normal));
    return below(2) ? exact : Number(exact.toPrecision(1));
  }
  return { between, around, price, pick };
}

const newTruth = () => ({ actions: 0, bats: {}, firsts: {}, tokens: [], held: [], visitors: [] });

/** Starts a script for each user, a login's gap after the one before. */
async function inTurn({ dice, users }, script) {
  let start = 0;
  const scripts = users.map(async (user, index) => {
    start += dice.between(LOGIN_GAP / 2, 1.5 * LOGIN_GAP);
    await wait(start);
    await script(user, index);
  });
  await Promise.all(scripts);
}

/** Keeps the page open. */
async function stay(user, end) {
  const { dice } = user.world;
  for (let gap = dice.around(ACTION_GAP); clock.skipped + gap < end; gap = dice.around(ACTION_GAP)) {
    await wait(gap);
    await user.doSomething();
  }
  await wait(end - clock.skipped);
}

/** Opens the page for a few minutes at a time. */
async function visit(user, end) {
  const { dice } = user.world;
  user.world.truth.visitors.push(user.name);
  const pause = () => wait(dice.between(10 * SECOND, 90 * SECOND));
  for (;;) {
    await pause();
    await user.close();
    const gap = dice.around(ACTIONS_PER_VISIT * ACTION_GAP);
    if (clock.skipped + gap > end) return;
    await wait(gap);
    await user.open();
    for (let left = dice.between(0, 2 * ACTIONS_PER_VISIT - 1); left > 0; left--) {
      await pause();
      await user.doSomething();
    }
  }
}

/** Each is given the world, and `record`, which ends one log. */
const CROWDS = {
  async everyday(world, record) {
    await inTurn(world, async (user, index) => {
      await user.open();
      await user.begin();
      await (index % 2 ? visit : stay)(user, 7 * HOUR);
    });
    // For the looks at the last tokens.
    await wait(2 * HOUR);
    await record();
  },

  /** The app watches each token that it sends, and has refills follow within seconds. */
  async prompt(world, record) {
    Object.assign(world, { watches: true, options: { auth: { refillDelay: [3 * SECOND, 30 * SECOND] } } });
    await inTurn(world, async (user) => {
      await user.open();
      await user.begin();
      await stay(user, 5 * HOUR);
    });
    await record();
  },

  /** Each login lapses three times. Every other user's app calls `resume` after the next login. */
  async lapsing(world, record) {
    await inTurn(world, async (user, index) => {
      await user.open();
      await user.begin();
      for (let lapses = 0; lapses < 3; lapses++) {
        await stay(user, clock.skipped + world.dice.between(25 * MINUTE, 45 * MINUTE));
        await user.lapse(index % 2 === 0);
      }
      await stay(user, clock.skipped + 25 * MINUTE);
    });
    await record();
  },

  /** First requests alone, with no other traffic to hide in. Each round is a log of its own. */
  async separated(world, record) {
    world.options = { background: false, auth: { separation: [0, HOUR], poolSize: 1, refillDelay: false } };
    for (const user of world.users) await user.open();
    for (let round = 0; round < 20; round++) {
      await inTurn(world, (user) => user.begin(() => user.wallet.createMintQuote(1000)));
      await record();
    }
  },
};

const [crowd, seed, file] = process.argv.slice(2);
const node = useNode();

// Every timeout of the wallet is on the virtual clock, so nothing else would end a stall.
let skippedBefore;
setInterval(() => {
  if (clock.skipped === skippedBefore) {
    console.error(
      `The clock has stalled at ${clock.skipped} ms. Active: ${process.getActiveResourcesInfo()}`,
    );
    process.exit(1);
  }
  skippedBefore = clock.skipped;
}, MINUTE).unref();

test(`${crowd} ${seed}`, async (t) => {
  const scene = await protectedMint(t, { batMaxMint: BATCH });
  const world = { ...scene, dice: diceFor(`${crowd}/${seed}`), truth: newTruth(), quotes: {}, users: [] };
  for (let i = 0; i < USERS; i++) world.users.push(new User(world, `user-${i}`, await node.profile(t)));
  const runs = [];
  async function record() {
    // The dev mint logs no replies, but a mint knows the id that it gave a quote.
    const withQuote = (entry) => ({ ...entry, quote: world.quotes[entry.headers['blind-auth']] });
    runs.push({ log: (await world.mint.log()).map(withQuote), truth: { ...world.truth } });
    Object.assign(world.truth, newTruth());
    await world.mint.clearLog();
  }
  await clock.runDuring(CROWDS[crowd](world, record));
  await writeFile(file, JSON.stringify(runs));
});
