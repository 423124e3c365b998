// The mint's guesses. It knows the wallet's source and its users' habits, and sees only its own log.
import { HOUR, MINUTE, SECOND } from '../support/clock.js';
import { exponential, match, remainder, total, uniform } from './matching.js';
import { countOf } from './shapes.js';

const AT_ONCE = exponential(SECOND);
/** For a request that comes after the event that it is tied to. */
const afterwards = (density) => (delay) => density(-delay);
/** A page that was closed at the drawn time acts in a later visit. */
const LATER_VISIT = exponential(3 * HOUR);

/** An empty wallet stocks up on every small denomination. */
const isOfEmptyWallet = ({ requests }) =>
  requests.some(({ body }) => [1, 2, 4, 8, 16, 32, 64].every((d) => countOf(body.outputs ?? [], d) >= 2));

/** For each name's first top-up, that user's first operation. */
export function firstRequests({ topUps, operations }) {
  return match(
    topUps.filter(({ previous }) => !previous),
    operations.map((operation) => ({ ...operation, times: operation.times.slice(0, 1) })),
    {
      densities: [AT_ONCE, uniform(0, HOUR + MINUTE)].map(afterwards),
      odds: (_, operation) => (isOfEmptyWallet(operation) ? 1000 : 1),
    },
  );
}

/** For each later top-up, the operation that ran the pool low, or found it empty. */
export function refills({ topUps, operations, blind }) {
  const spentBy = (time) => blind.findLastIndex((request) => request.time <= time);
  const spent = new Map(operations.map((operation) => [operation, spentBy(operation.times.at(-1))]));
  const effects = topUps
    .filter(({ previous }) => previous)
    .map((topUp) => ({ ...topUp, since: spentBy(topUp.previous) }));
  return match(effects, operations, {
    densities: [
      afterwards(AT_ONCE),
      uniform(3 * SECOND, 32 * SECOND),
      exponential(90 * SECOND),
      exponential(5 * MINUTE),
      LATER_VISIT,
    ],
    // Half a batch must have been spent since that user's last one.
    odds: ({ since, size }, operation) => Number(spent.get(operation) - since >= size / 2),
  });
}

/** For each later top-up, a swap that had been waiting for that login. */
export function heldSwaps({ topUps, swaps }) {
  return match(
    topUps.filter(({ previous }) => previous),
    swaps,
    { densities: [AT_ONCE, remainder(20 * MINUTE), uniform(0, 20 * MINUTE)].map(afterwards) },
  );
}

const LOOK_DELAYS = [
  AT_ONCE,
  // In case the wallet looks after a fixed time.
  ...[2, 5, 10, 20, 40, 80].map((seconds) => uniform((seconds * SECOND) / 2, seconds * SECOND)),
  uniform(MINUTE, 2 * HOUR),
  LATER_VISIT,
];
const REDEMPTION_DELAY = (delay) => (exponential(15 * MINUTE)(delay) + exponential(HOUR)(delay)) / 2;

/** For each token that was asked about, the swap that made it, from three kinds of evidence. */
export function tokens({ looks, swaps }, shapes) {
  const redeemed = new Set(looks.map(({ redemption }) => redemption));
  const makers = swaps.filter((swap) => !redeemed.has(swap));
  const sends = total(makers.map(shapes.isSend));
  const span = swaps.at(-1).time - swaps[0].time;
  // Proofs that match exactly are sent with no swap.
  const unexplained = Math.max(looks.length - sends, 1) / span;
  const possible = ({ redemption }, swap) =>
    !redemption || swap.time <= redemption.time ? shapes.isSend(swap) : 0;

  const fit = (redemption, swap) => shapes.makes(swap, redemption.inputs);
  const usualFit = new Map();
  for (const redemption of redeemed) {
    if (redemption)
      usualFit.set(
        redemption,
        total(makers.map((swap) => shapes.isSend(swap) * fit(redemption, swap))) / sends,
      );
  }
  const amounts = ({ redemption }, swap) =>
    redemption ? fit(redemption, swap) / (usualFit.get(redemption) || 1) : 1;
  const habit = ({ redemption }, swap) =>
    redemption ? REDEMPTION_DELAY(redemption.time - swap.time) * HOUR : 1;

  const by = (densities, ...evidence) =>
    match(looks, makers, {
      densities,
      odds: (look, swap) =>
        evidence.reduce((odds, more) => odds && odds * more(look, swap), possible(look, swap)),
      unexplained,
    });
  const ANY_TIME = [uniform(0, 2 * span)];
  return {
    byTiming: () => by(LOOK_DELAYS),
    byAmounts: () => by(ANY_TIME, amounts),
    byAll: () => by(LOOK_DELAYS, amounts, habit),
  };
}
