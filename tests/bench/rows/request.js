import assert from 'node:assert/strict';
import { figure, median, summary, table, verdict } from '../report.js';
import { call } from '../rig.js';

const ROUNDS = 60;

export async function request(rig) {
  const { mint, access } = await rig.protectedMint({ blindRoutes: ['POST /v1/checkstate'] });
  const times = await call(await rig.diskPage(), 'request', 'measure', access, await mint.issueBats(ROUNDS));
  const bats = (await mint.log()).map(({ headers }) => headers['blind-auth']).filter(Boolean);
  assert.equal(new Set(bats).size, 2 * ROUNDS, 'Each request must carry a BAT of its own.');

  const { protectedFetch, bareFetch, durableWrite } = times;
  const added = protectedFetch.map((ms, i) => ms - bareFetch[i] - durableWrite[i]);
  const row = (label, [first, ...warm]) => [label, figure(first), ...summary(warm)];
  return table(
    'A protected request with a full pool',
    ['Work', 'First call', 'Warm median', 'Spread', 'Target', 'Result'],
    [
      row('`auth.fetch`', protectedFetch),
      row('A bare `fetch` with a BAT', bareFetch),
      row('One strict-durability write', durableWrite),
      [...row('The first less the other two, by round', added), '≤ 5', verdict(median(added.slice(1)) <= 5)],
    ],
  );
}
