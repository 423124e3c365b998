// The virtual clock of the Node tests. docs/contributing/testing.md says when it moves.
//
// A date is the real one plus all the time skipped, which the provider reads too and each dev mint is
// told. A timer falls due by skipped time alone, so a slow machine never sets one off.
import { subscribe } from 'node:diagnostics_channel';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

let skipped = 0;
const timers = new Set();
/** Each dev mint, with the seconds that it has been told to skip. */
const mints = new Map();
/** Requests and WebCrypto jobs, which take real time. */
const underWay = new Set();
const awaitedCalls = new Set();
let isFlowing = false;

/** The dev mint's `held` may wait for a request that only the passing of time brings. */
const takesRealTime = (url) => !`${url}`.endsWith('/_dev/held');

function standStillFor(work) {
  underWay.add(work);
  return work.finally(() => underWay.delete(work));
}

async function isQuiet() {
  await nextTurn();
  return underWay.size === 0;
}

async function untilQuiet() {
  while (!(await isQuiet())) await sleep(1);
}

const earliest = () => [...timers].reduce((first, timer) => Math.min(first, timer.due), Infinity);

function tellMints() {
  const total = Math.floor(skipped / SECOND);
  const behind = [...mints].filter(([, told]) => told < total);
  for (const [mint] of behind) mints.set(mint, total);
  return Promise.all(behind.map(([mint, told]) => mint.advanceClock(total - told)));
}

async function skipTo(time) {
  skipped = Math.max(skipped, time);
  await tellMints();
  const due = [...timers].filter((timer) => timer.due <= skipped).sort((a, b) => a.due - b.due);
  for (const timer of due) if (timers.delete(timer)) timer.work();
}

/** Skips to the next timer, unless there is real work to wait for. */
async function step(limit = Infinity) {
  if ((await isQuiet()) && timers.size > 0) await skipTo(Math.min(earliest(), skipped + limit));
  else await sleep(1);
}

async function flow() {
  isFlowing = true;
  while (awaitedCalls.size > 0) {
    if ((await isQuiet()) && awaitedCalls.size > 0 && timers.size > 0) await skipTo(earliest());
    else await sleep(1);
  }
  isFlowing = false;
}

export const clock = {
  isVirtual: false,

  /** The milliseconds skipped since the test began. */
  get skipped() {
    return skipped;
  },

  /** Lets time go by, timer by timer, with every request answered in between. None may be held. */
  async pass(ms) {
    const end = skipped + ms;
    for (await untilQuiet(); skipped < end || earliest() <= end; await untilQuiet())
      await skipTo(Math.min(earliest(), end));
  },

  /** Moves on at once, as for a device that wakes from sleep. A request under way can time out. */
  jump: (ms) => skipTo(skipped + ms),

  step,

  /** Keeps time from passing during real work that is no request. */
  standStillFor,

  /** Lets time pass, whenever nothing else can happen, until the call has ended. */
  runDuring(call) {
    const end = () => awaitedCalls.delete(call);
    awaitedCalls.add(call);
    call.then(end, end);
    if (!isFlowing) flow();
    return call;
  },

  setTimer(work, ms) {
    const timer = { due: skipped + Math.max(Math.ceil(ms) || 0, 0), work };
    timers.add(timer);
    return () => timers.delete(timer);
  },

  /** Keeps a dev mint's clock with this one, until the mint stops. */
  async lead(mint) {
    const { stop } = mint;
    mint.stop = async () => {
      mints.delete(mint);
      await stop();
    };
    mints.set(mint, 0);
    await tellMints();
  },

  reset() {
    skipped = 0;
    underWay.clear();
  },

  /** Takes over this process's `Date.now`, and begins to watch its requests and WebCrypto jobs. */
  install() {
    clock.isVirtual = true;
    const { now } = Date;
    Date.now = () => now() + skipped;

    const { fetch } = globalThis;
    globalThis.fetch = (url, init) =>
      takesRealTime(url) ? standStillFor(fetch(url, init)) : fetch(url, init);
    // `fetch` resolves with the headers. These tell when the body has arrived too.
    subscribe('undici:request:headers', ({ request }) => underWay.add(request));
    subscribe('undici:request:trailers', ({ request }) => underWay.delete(request));
    subscribe('undici:request:error', ({ request }) => underWay.delete(request));

    for (const name of Object.keys(SubtleCrypto.prototype)) {
      const job = crypto.subtle[name].bind(crypto.subtle);
      crypto.subtle[name] = (...args) => standStillFor(job(...args));
    }
  },
};

/** The clock stands still for a request, so this moves it on by `timeout` for each that the fault strikes. */
export async function outwait(call, fault, timeout) {
  let hasEnded = false;
  Promise.allSettled([call]).then(() => {
    hasEnded = true;
  });
  for (let outwaited = 0; !hasEnded; await clock.step()) {
    if ((await fault.hits()) === outwaited) continue;
    outwaited++;
    await clock.jump(timeout);
  }
  return call;
}
