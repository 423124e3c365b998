// Holds the mint's guesses against the truth. A mark is `{ hit, chance }`, for one event.
import { core } from '../support/money.js';
import * as attack from './attack.js';
import { readLog, yOf } from './mint-view.js';

/** `chance` is that of a blind pick among the candidates. */
const mark = ({ guess, candidates }, isRight) => ({
  hit: guess !== undefined && isRight(guess),
  chance: candidates.filter(isRight).length / Math.max(candidates.length, 1),
});

const proofsIn = async (token) => (await core.decodeToken(token)).proofs;

/** The actions that took a user's pool to a half, a quarter or an eighth, and the one that found it empty. */
function behind(topUp, { topUps, blind }, truth) {
  const own = blind.filter(({ bat }) => truth.bats[bat].user === topUp.name);
  const issued =
    topUp.size * topUps.filter(({ name, time }) => name === topUp.name && time < topUp.time).length;
  const levels = [2, 4, 8].map((part) => Math.floor(topUp.size / part));
  const requests = levels
    .map((left) => own[issued - left - 1])
    .filter((request) => request?.time <= topUp.time);
  if (own[issued] && own[issued - 1].time <= topUp.time) requests.push(own[issued]);
  if (requests.length === 0) throw new Error(`No request is behind a refill of ${topUp.name}.`);
  return requests.map(({ bat }) => truth.bats[bat].action);
}

/** Reads a run. Its `lessons` are its swaps, each with the `proofs` of the token that it made, if any. */
export async function study({ log, truth }) {
  const view = readLog(log);
  const sent = new Map();
  for (const { token, action } of truth.tokens) sent.set(action, await proofsIn(token));
  const lessons = view.swaps.map((swap) => ({
    swap,
    proofs: sent.get(truth.bats[swap.requests[0].bat].action),
  }));
  return { view, truth, lessons };
}

/** Gives, for each question, a function that gives its marks. `shapes` must have been learnt from other runs. */
export function score({ view, truth, lessons }, shapes) {
  const ownerOf = ({ requests }) => truth.bats[requests[0].bat];
  const isAmong =
    (actions) =>
    ({ requests }) =>
      requests.some(({ bat }) => actions.includes(truth.bats[bat].action));

  /** Only a token that a swap made has a request behind it. */
  function tokens(evidence) {
    const makerOf = new Map(
      lessons.flatMap(({ swap, proofs = [] }) => proofs.map((proof) => [yOf(proof), swap])),
    );
    return attack
      .tokens(view, shapes)
      [evidence]()
      .flatMap(({ effect, guess }) => {
        const maker = effect.Ys.map((y) => makerOf.get(y)).find(Boolean);
        // A blind pick among the swaps that had made a token by then.
        const candidates = lessons
          .filter(({ swap, proofs }) => proofs && swap.time <= effect.time)
          .map(({ swap }) => swap);
        return maker ? [mark({ guess, candidates }, (swap) => swap === maker)] : [];
      });
  }

  const refills = (isWanted = () => true) =>
    attack
      .refills(view)
      .filter(({ effect }) => isWanted(effect.name))
      .map((answer) => mark(answer, isAmong(behind(answer.effect, view, truth))));

  async function held(isResumed) {
    const guesses = attack.heldSwaps(view);
    const marks = truth.held
      .filter((swap) => swap.isResumed === isResumed)
      .map(async ({ user, token, loggedInAt }) => {
        const [{ secret }] = await proofsIn(token);
        const isRight = ({ inputs }) => inputs.some((input) => input.secret === secret);
        if (!view.blind.some(({ body }) => body.inputs && isRight(body)))
          throw new Error(`The held swap of ${user} never went on.`);
        return mark(
          guesses.find(({ effect }) => effect.name === user && effect.time > loggedInAt),
          isRight,
        );
      });
    return Promise.all(marks);
  }

  return {
    firsts: () =>
      attack.firstRequests(view).map((answer) => mark(answer, isAmong([truth.firsts[answer.effect.name]]))),
    refills,
    visitorsRefills: () => refills((name) => truth.visitors.includes(name)),
    refillOwners: () =>
      attack
        .refills(view)
        .map((answer) => mark(answer, (guess) => ownerOf(guess).user === answer.effect.name)),
    tokensByTiming: () => tokens('byTiming'),
    tokensByAmounts: () => tokens('byAmounts'),
    tokensByAll: () => tokens('byAll'),
    held: () => held(false),
    resumed: () => held(true),
  };
}
