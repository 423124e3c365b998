// A whole restore, as a user meets it: once, in a new page, requests and IndexedDB included.
import assert from 'node:assert/strict';
import { fund, MNEMONIC } from '../fixtures.js';
import { call } from '../rig.js';
import { raceCold } from '../rounds.js';

const PROOFS = 1000;
const GAP = 300;
/** The one that cashu-ts derives faster for. */
const KEYSET_VERSION = '01';
const LIBRARIES = [
  { name: 'Nutveil', module: 'restore-nutveil' },
  { name: 'cashu-ts', module: 'restore-cashu-ts' },
];

/** How many different items the requests to `route` held in their list `field`. */
function asked(log, route, field) {
  const items = log.filter(({ path }) => path === route).flatMap(({ body }) => JSON.parse(body)[field]);
  return new Set(items.map((item) => item.B_ ?? item)).size;
}

export async function restore(rig) {
  const mint = await rig.mint({ keysetVersion: KEYSET_VERSION });
  const funded = await fund(mint, PROOFS);
  const contenders = LIBRARIES.map(({ name, module }) => ({
    name,
    async run() {
      const job = { mint: mint.url, name: crypto.randomUUID(), mnemonic: MNEMONIC, gap: GAP };
      const inNewPage = async (step) => {
        const page = await rig.diskPage();
        return call(page, module, step, job).finally(() => page.close());
      };
      await mint.clearLog();
      const { ms } = await inNewPage('restore');
      return { ms, value: { log: await mint.log(), proofs: await inNewPage('stored') } };
    },
  }));

  let agreed;
  function check({ log, proofs }) {
    assert.ok(asked(log, '/v1/restore', 'outputs') >= PROOFS + GAP, 'The gap was not searched.');
    assert.ok(asked(log, '/v1/checkstate', 'Ys') >= PROOFS, 'Not every state was asked for.');
    assert.equal(proofs.length, PROOFS);
    assert.equal(
      proofs.reduce((sum, { amount }) => sum + amount, 0n),
      funded,
    );
    const found = proofs.map(({ amount, secret, C }) => `${secret} ${C} ${amount}`).sort();
    agreed ??= found;
    assert.deepEqual(found, agreed, 'The libraries found different proofs.');
  }
  return {
    work: `A whole restore of 1,000 proofs with a gap of ${GAP}, \`${KEYSET_VERSION}\` keyset`,
    results: await raceCold(contenders, { rounds: 3, check }),
    target: 10,
  };
}
