import { KEYSET_IDS, newKeyset } from '../fixtures.js';
import { table, verdict } from '../report.js';
import { call } from '../rig.js';

const BATCHES = 100;
const BATCH_SIZE = 1000;
const LIMIT_MB = 64;
/** Memory never shrinks, and the collector's peaks vary a little. A leak of 20 bytes an output is more. */
const FLAT_MB = 1;

export async function memory(rig) {
  const sizes = await call(await rig.freshPage(), 'memory', 'measure', {
    keyset: newKeyset(50),
    keysetIds: Object.values(KEYSET_IDS),
    batches: BATCHES,
    batchSize: BATCH_SIZE,
  });
  const megabytes = sizes.map((bytes) => bytes / 1e6);
  const shown = [0, 1, 10, 25, 50, 75, BATCHES];
  const [halfway, last] = [megabytes[BATCHES / 2], megabytes[BATCHES]];
  return table(
    'WASM memory while outputs are blinded, verified and unblinded, 1,000 at a time',
    ['Outputs', ...shown.map((batch) => (batch * BATCH_SIZE).toLocaleString('en-US')), 'Target', 'Result'],
    [
      [
        'MB',
        ...shown.map((batch) => megabytes[batch].toFixed(1)),
        `≤ ${LIMIT_MB}, growing ≤ ${FLAT_MB} in the second half`,
        verdict(last <= LIMIT_MB && last - halfway <= FLAT_MB),
      ],
    ],
  );
}
