// What the denominations of a swap give away. The mint learns that from wallets that it plays itself.
import { total } from './matching.js';

const DENOMINATIONS = Array.from({ length: 17 }, (_, i) => 2 ** i);
export const countOf = (items, amount) => items.filter((item) => item.amount === amount).length;

/** From pairs of a key and a yes or no, the chance of yes for each key. */
function rates(observations) {
  const seen = new Map();
  for (const [key, isSo] of observations) {
    const [yes, all] = seen.get(key) ?? [0.25, 0.5];
    seen.set(key, [yes + isSo, all + 1]);
  }
  return (key) => (seen.has(key) ? seen.get(key)[0] / seen.get(key)[1] : 0.5);
}

/** A send swaps one or two proofs, and may sweep up some far smaller ones of which it has too many. */
function kindOf({ inputs }) {
  const [largest, next = 0] = inputs.map(({ amount }) => amount).sort((a, b) => b - a);
  const hasTwins = inputs.some(({ amount }) => countOf(inputs, amount) > 1);
  return `${Math.min(inputs.length, 3)} ${next <= largest / 8} ${hasTwins}`;
}

/** How many outputs have this amount, and how far it lies below the sum that was swapped. */
function rung({ inputs, outputs }, amount) {
  const depth = Math.floor(Math.log2(total(inputs.map((input) => input.amount)) / amount));
  return `${Math.min(countOf(outputs, amount), 4)} at ${Math.min(depth, 3)}`;
}

/** Each lesson is a `swap`, with the `proofs` of the token that it made, if it made one. */
export function learnShapes(lessons) {
  const sendRate = rates(lessons.map(({ swap, proofs }) => [kindOf(swap), proofs !== undefined]));
  const handRate = rates(
    lessons.flatMap(({ swap, proofs }) =>
      proofs ? DENOMINATIONS.map((amount) => [rung(swap, amount), countOf(proofs, amount) > 0]) : [],
    ),
  );
  return {
    /** The chance that a swap made a token, and did not redeem one. */
    isSend: (swap) => sendRate(kindOf(swap)),

    /** The chance that a token made by this swap has these denominations. It has none twice. */
    makes: (swap, proofs) =>
      DENOMINATIONS.reduce((chance, amount) => {
        const rate = countOf(swap.outputs, amount) && handRate(rung(swap, amount));
        return chance * ([1 - rate, rate][countOf(proofs, amount)] ?? 0);
      }, 1),
  };
}
