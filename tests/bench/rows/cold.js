// From the first import to 100 verified BATs, each time in a new browser context, which has no cached code.
import { setTimeout as sleep } from 'node:timers/promises';
import { checkBats } from '../fixtures.js';
import { figure, median, summary, table, verdict } from '../report.js';
import { call } from '../rig.js';
import { inTurn } from '../rounds.js';
import { AUTH_MANAGER, VERIFYING_ONCE } from './top-up.js';

const ROUNDS = 5;
/** A new page's process is still starting when the page has loaded. */
const SETTLE_MS = 200;
const CORE = { name: 'Nutveil: `loadCore`, `blind`, `unblind`', module: 'top-up-nutveil-core' };
const MINT_AUTH = {
  name: 'Nutveil: `MintAuth.open`, `topUp` (IndexedDB in memory)',
  module: 'top-up-nutveil',
};

export async function cold(rig) {
  const { mint, access } = await rig.protectedMint();
  const contenders = [CORE, MINT_AUTH, AUTH_MANAGER, VERIFYING_ONCE].map((each) => ({ ...each, times: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { module, times } of inTurn(contenders, round)) {
      const page = await rig.freshPage();
      await sleep(SETTLE_MS);
      const { ms, value } = await call(page, 'top-ups', 'cold', module, access);
      await page.context().close();
      await checkBats(mint, value);
      times.push(ms);
    }
  }
  const [core, mintAuth, ...peers] = contenders;
  const ratio = (peer, ours) => median(peer.times) / median(ours.times);
  return table(
    'Cold: load the library over loopback and obtain 100 BATs, without the signing request',
    ['Library', 'Median', 'Spread', 'Ratio to the core', 'Ratio to `MintAuth`', 'Target', 'Result'],
    [
      ...[core, mintAuth].map(({ name, times }) => [name, ...summary(times)]),
      ...peers.map((peer) => [
        peer.name,
        ...summary(peer.times),
        `${figure(ratio(peer, core))}×`,
        `${figure(ratio(peer, mintAuth))}×`,
        '> 1× to the core',
        verdict(ratio(peer, core) > 1),
      ]),
    ],
  );
}
