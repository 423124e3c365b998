// Runs contenders in turn, so that a change in the machine's load strikes all of them alike.

const WARM_UP_ROUNDS = 2;
const WARM_ROUNDS = 9;

/** The contenders in the order of a round: each gets to go first. */
export function inTurn(contenders, round) {
  return contenders.map((_, i) => contenders[(i + round) % contenders.length]);
}

/**
 * A contender's `run(input)` returns `{ ms, value }`. Every round has a new `input(round)`, which all
 * share, and `check(value, input)` throws on a wrong result. Adds `first` and `warm` to each contender.
 */
export async function race(contenders, { input = () => undefined, check }) {
  const timed = contenders.map((contender) => ({ ...contender, times: [] }));
  for (let round = 0; round < 1 + WARM_UP_ROUNDS + WARM_ROUNDS; round++) {
    const given = input(round);
    for (const { name, run, times } of inTurn(timed, round)) {
      const { ms, value } = await run(given);
      try {
        await check(value, given);
      } catch (cause) {
        throw new Error(`${name} gave a wrong result.`, { cause });
      }
      times.push(ms);
    }
  }
  return timed.map(({ times, ...rest }) => ({ ...rest, first: times[0], warm: times.slice(-WARM_ROUNDS) }));
}
