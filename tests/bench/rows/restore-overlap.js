// Shows that a restore derives while it waits. The mint has signed nothing for this wallet, so the
// search is derivation, requests and one bookmark a batch; a restore that took turns would take their sum.
import assert from 'node:assert/strict';
import { activeKeysetId } from '../fixtures.js';
import { median, summary, table, verdict } from '../report.js';
import { call } from '../rig.js';

const ROUNDS = 3;
const COUNTERS = 3000;
const LATENCY_MS = 50;

export async function restoreOverlap(rig) {
  const mint = await rig.mint({ keysetVersion: '00' });
  await mint.fault({ path: '/v1/restore', kind: 'delay', ms: LATENCY_MS, times: Infinity });
  const keysetId = await activeKeysetId(mint);
  const seed = crypto.getRandomValues(new Uint8Array(64));
  const page = await rig.diskPage();
  await call(page, 'wallet', 'open', { mint: mint.url, name: crypto.randomUUID() });
  await call(page, 'nutveil-core', 'load');

  const rounds = [];
  for (let round = 0; round <= ROUNDS; round++) {
    await mint.clearLog();
    const { ms, waited } = await call(page, 'wallet', 'restore', { gap: COUNTERS });
    const asked = (await mint.log()).filter(({ path }) => path === '/v1/restore');
    let [counter, derivation] = [0, 0];
    for (const { body } of asked) {
      const amounts = JSON.parse(body).outputs.map(() => 1);
      derivation += (await call(page, 'nutveil-core', 'blind', { keysetId, amounts, seed, counter })).ms;
      counter += amounts.length;
    }
    assert.equal(counter, COUNTERS);
    // The first round warms both cores up.
    if (round > 0) rounds.push({ derivation, waited, sum: derivation + waited, whole: ms + waited });
  }

  const of = (name) => rounds.map((round) => round[name]);
  return table(
    `Restore: searching 3,000 unused counters of a \`00\` keyset, with ${LATENCY_MS} ms added to each request`,
    ['Work', 'Median', 'Spread', 'Target', 'Result'],
    [
      ['Deriving the same batches, alone', ...summary(of('derivation'))],
      ["The restore's requests", ...summary(of('waited'))],
      ['Their sum', ...summary(of('sum'))],
      [
        '`restore`',
        ...summary(of('whole')),
        'below the sum',
        verdict(median(of('whole')) < median(of('sum'))),
      ],
    ],
  );
}
