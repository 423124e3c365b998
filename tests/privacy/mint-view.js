// What a mint reads in its log: names, quote ids, Ys, BAT counts and denominations.
import { hashToCurve } from '@cashu/cashu-ts';

const nameIn = (cat) => JSON.parse(Buffer.from(cat.split('.')[1], 'base64url')).sub;
export const yOf = ({ secret }) => hashToCurve(new TextEncoder().encode(secret)).toHex(true);

/** Blind requests, joined where they share a quote id. */
function operationsIn(blind) {
  const operations = new Map();
  for (const request of blind) {
    const key = request.quote ?? request.body.quote ?? request.bat;
    if (!operations.has(key)) operations.set(key, { requests: [], times: [] });
    operations.get(key).requests.push(request);
    operations.get(key).times.push(request.time);
  }
  return [...operations.values()];
}

/** Each top-up, with the time of the one before it under that name. */
function topUpsIn(requests) {
  const latest = new Map();
  return requests
    .filter(({ path }) => path === '/v1/auth/blind/mint')
    .map(({ time, headers, body }) => {
      const name = nameIn(headers['clear-auth']);
      const topUp = { name, time, size: body.outputs.length, previous: latest.get(name) };
      latest.set(name, time);
      return topUp;
    });
}

/** The first question about each token. Its Ys show which swap redeemed it, if one did. */
function looksIn(requests, swaps) {
  const spender = new Map(swaps.flatMap((swap) => swap.inputs.map((input) => [yOf(input), swap])));
  const asked = new Set();
  const looks = [];
  for (const { body, time } of requests.filter(({ path }) => path === '/v1/checkstate')) {
    // Each question also has one made-up Y, so two about one token are never quite the same.
    const { Ys } = body;
    if (!Ys.some((y) => asked.has(y)))
      looks.push({ time, Ys, redemption: Ys.map((y) => spender.get(y)).find(Boolean) });
    for (const y of Ys) asked.add(y);
  }
  return looks;
}

/** A swap that a melt follows at once has prepared that payment, and has nothing to do with a token. */
const isPaymentAt = (request, time) => request?.path === '/v1/melt/bolt11' && request.time - time < 1500;

export function readLog(log) {
  const requests = log.map((entry) => ({
    ...entry,
    bat: entry.headers['blind-auth'],
    body: JSON.parse(entry.body || '{}'),
  }));
  const blind = requests.filter(({ bat }) => bat);
  const swaps = blind
    .filter(({ path, time }, i) => path === '/v1/swap' && !isPaymentAt(blind[i + 1], time))
    .map((request) => ({ ...request.body, time: request.time, times: [request.time], requests: [request] }));
  return {
    blind,
    swaps,
    operations: operationsIn(blind),
    topUps: topUpsIn(requests),
    looks: looksIn(requests, swaps),
  };
}
