// Runs contenders in turn, so that a change in the machine's load strikes all of them alike.

const WARM_UP_ROUNDS = 2;
const WARM_ROUNDS = 7;

/** The contenders in the order of a round: each gets to go first. */
function inTurn(contenders, round) {
  return contenders.map((_, i) => contenders[(i + round) % contenders.length]);
}

/**
 * A contender's `run(input)` returns `{ ms, value }`. Every round has a new `input(round)`, which all
 * share, and `check(value, input)` throws on a wrong result. Adds `times` to each contender.
 */
export async function raceCold(contenders, { rounds, input = () => undefined, check }) {
  const timed = contenders.map((contender) => ({ ...contender, times: [] }));
  for (let round = 0; round < rounds; round++) {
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
  return timed;
}

/** For contenders that keep their page: gives the `first` time, and only the warm `times`. */
export async function race(contenders, rules) {
  const timed = await raceCold(contenders, { ...rules, rounds: 1 + WARM_UP_ROUNDS + WARM_ROUNDS });
  return timed.map(({ name, times }) => ({ name, first: times[0], times: times.slice(-WARM_ROUNDS) }));
}
