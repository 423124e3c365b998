import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { whileHeld } from '../../support/mishaps.js';
import { MNEMONIC, plant } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';

const node = useNode();
const told = async (all) => (await all.history()).slice(0, -1).map(({ kind, state }) => [kind, state]);

test('a transfer is one operation, and its amount is what arrives', async (t) => {
  const { mints, all } = await setUpMints(node, t, [
    { funds: 1000, feePpk: 100, profile: 'nutshell' },
    { profile: 'cdk' },
  ]);
  const [from, to] = mints.map(({ url }) => url);
  await refused(all.transfer({ from, to, amount: 1001 }), 'insufficient-funds');
  await refused(all.transfer({ from, to, amount: 1000 }), 'insufficient-funds');
  await refused(all.transfer({ from, to: `${from}/`, amount: 1 }), 'invalid-argument');
  await refused(all.transfer({ from, to: 'https://other.example', amount: 1 }), 'unknown-mint');
  const done = await all.transfer({ from, to, amount: 300 });
  assert.deepEqual(
    [done.kind, done.state, done.mint, done.to, done.amount],
    ['transfer', 'done', from, to, 300n],
  );
  assert.deepEqual(await held(all, mints), [700 - Number(done.fee), 300]);
  assert.deepEqual(await told(all), [['transfer', 'done']]);
});

test('a transfer that is slow is pending, and one that fails moves nothing', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 1000 }, { incoming: 'pending' }]);
  const [from, to] = mints.map(({ url }) => url);
  const slow = await all.transfer({ from, to, amount: 300 });
  assert.deepEqual([slow.state, slow.waitingFor], ['pending', 'lightning']);
  await refused(all.removeMint(to), 'mint-in-use');
  await mints[1].configure({ incoming: 'failed' });
  assert.equal((await refused(all.transfer({ from, to, amount: 100 }), 'payment-failed')).mint, from);

  await mints[0].settle(slow.request, 'paid');
  const awake = await all.reload({ background: true });
  await clock.pass(HOUR / 4);
  assert.deepEqual(
    [await told(awake), await held(awake, mints)],
    [
      [
        ['transfer', 'failed'],
        ['transfer', 'done'],
      ],
      [699, 300],
    ],
  );
});

const steps = [
  [1, '/v1/mint/quote/bolt11', false],
  [0, '/v1/melt/quote/bolt11', false],
  [0, '/v1/swap', true],
  [0, '/v1/melt/bolt11', true],
  [1, '/v1/mint/quote/bolt11/', true],
  [1, '/v1/mint/bolt11', true],
];
for (const [at, path, hasBegun] of steps) {
  test(`a transfer whose page dies at ${path} ${hasBegun ? 'ends by itself' : 'has moved nothing'}`, async (t) => {
    for (const when of ['before', 'after']) {
      const { mints, all } = await setUpMints(node, t, [{}, {}], { mnemonic: MNEMONIC });
      const [from, to] = mints.map(({ url }) => url);
      // One large proof, so that the payment needs a swap first.
      await plant(mints[0], [1024]);
      await all.restore({ gap: 5 });
      const { call, release } = await whileHeld(
        mints[at],
        path,
        () => all.transfer({ from, to, amount: 100 }),
        when,
      );
      call.catch(() => {});
      await all.page.close();
      await release({ drop: true });
      const again = await all.reload({ background: true });
      await clock.pass(HOUR / 12);
      assert.deepEqual(await told(again), hasBegun ? [['transfer', 'done']] : []);
      assert.deepEqual(await held(again, mints), hasBegun ? [923, 100] : [1024, 0]);
    }
  });
}

test('a transfer keeps to its maxFee, and its unused invoice does not hold a dead mint for ever', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 1000, feeReserve: 10 }, {}]);
  const [from, to] = mints.map(({ url }) => url);
  await refused(all.transfer({ from, to, amount: 300, maxFee: 9 }), 'limit-exceeded');
  assert.deepEqual(await held(all, mints), [1000, 0]);
  await mints[1].stop();
  await refused(all.removeMint(to), 'mint-in-use');
  await clock.jump(15 * DAY);
  await all.removeMint(to);
});
