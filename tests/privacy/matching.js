// Finds the likeliest cause of each effect, where a cause has at most one effect.

/** Densities of a delay in milliseconds. */
export const uniform = (least, most) => (delay) => (delay >= least && delay <= most ? 1 / (most - least) : 0);
export const exponential = (mean) => (delay) => (delay >= 0 ? Math.exp(-delay / mean) / mean : 0);
/** What is left, at a random moment, of a wait that is uniform up to `most` and drawn again and again. */
export const remainder = (most) => (delay) =>
  delay >= 0 && delay <= most ? (2 * (1 - delay / most)) / most : 0;

export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
const FITS = 8;
const SWEEPS = 30;

/**
 * The chance of each pair over all one-to-one matchings, by belief propagation. `rows` has each effect's
 * candidates with their weights, and `none` is the weight of having no cause.
 */
function weigh(rows, none) {
  const claims = new Map();
  for (const pair of rows.flat()) pair.claim = 0;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const row of rows) {
      const others = row.map(({ cause, claim }) => Math.max((claims.get(cause) ?? 0) - claim, 0));
      const free = row.map(({ weight }, i) => weight / (1 + others[i]));
      const all = total(free);
      row.forEach((pair, i) => {
        pair.chance = free[i] / (none + all);
        pair.claim = pair.weight / (none + Math.max(all - free[i], 0));
        claims.set(pair.cause, others[i] + pair.claim);
      });
    }
  }
}

/**
 * Gives each effect its likeliest cause, which is the guess with the most hits to expect, and the causes
 * that are not ruled out. An effect has a `time`, and a cause the `times` of its requests.
 * The delay is a mixture of `densities`, whose shares are fitted to this log by expectation maximisation.
 * `odds(effect, cause)` is all other evidence for a pair, and 0 rules it out. `unexplained` is how many
 * effects without a cause come in a millisecond.
 */
export function match(effects, causes, { densities, odds = () => 1, unexplained = 1e-12 }) {
  const rows = effects.map((effect) =>
    causes
      .map((cause) => {
        const factor = odds(effect, cause);
        const term = (density) => factor * total(cause.times.map((time) => density(effect.time - time)));
        return { cause, terms: densities.map(term) };
      })
      .filter(({ terms }) => total(terms) > 0),
  );
  const pairs = rows.flat();
  let shares = densities.map(() => 1 / densities.length);
  for (let fit = 0; fit < FITS; fit++) {
    for (const pair of pairs) pair.weight = total(pair.terms.map((term, k) => term * shares[k]));
    weigh(rows, unexplained);
    const found = shares.map((share, k) =>
      total(pairs.map(({ chance, terms, weight }) => weight && (chance * share * terms[k]) / weight)),
    );
    shares = found.map((count) => (count + 0.01) / (total(found) + 0.01 * found.length));
  }
  const best = (row) => row.reduce((a, b) => (b.chance > a.chance ? b : a), row[0])?.cause;
  return rows.map((row, i) => ({
    effect: effects[i],
    guess: best(row),
    candidates: row.map(({ cause }) => cause),
  }));
}
