import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { MultiMintWallet } from 'nutveil';
import { assertDistinct, batsSeen } from '../../support/auth-steps.js';
import { someCrashes, stopAt, testCrashes } from '../../support/crash-matrix.js';
import { audit, core, fund, requestsTo, settled } from '../../support/money.js';
import { devMint, devMints, eventually, protectedMint } from '../../support/scenes.js';
import { newPath, open, processes } from './setup.js';

const killer = {
  arm: (page, where) => page.run(`(where) => (${stopAt})(where, globalThis, SqliteStore.prototype)`, where),
  hasStopped: (page) => page.run(() => globalThis.stopped),
  kill: (page) => page.kill(),
};

/** Runs in a guest. */
async function sendAndReceive(rounds) {
  for (let i = 0; i < rounds; i++) await wallet.receive((await wallet.send(3 + (i % 20))).token);
}

async function assertNothingReused(mint) {
  assertDistinct(await batsSeen(mint));
  const swaps = await requestsTo(mint, '/v1/swap');
  // A request that is repeated after a crash is the same request.
  const bodies = new Map(swaps.map(({ body }) => [JSON.stringify(body), body]));
  assertDistinct([...bodies.values()].flatMap(({ outputs }) => outputs.map(({ B_ }) => B_)));
  return swaps;
}

// At once, since each waits some seconds of real time for a reopened wallet's first look.
describe('wallets in processes', { concurrency: true }, () => {
  testCrashes(
    processes,
    killer,
    someCrashes.filter(({ name }) => ['mint', 'send', 'melt'].includes(name)),
  );

  test('kill -9 at any moment of a busy wallet loses no sat', async (t) => {
    const [mint, profile] = await Promise.all([
      devMint(t, { feePpk: 100, blindAuth: true }),
      processes.profile(t),
    ]);
    const options = { mint: mint.url, auth: { poolSize: 10 } };
    let wallet = await profile.wallet(options);
    await fund(wallet, mint, 1000);
    for (let round = 1; round <= 3; round++) {
      const before = (await requestsTo(mint, '/v1/swap')).length;
      const killed = assert.rejects(wallet.page.run(sendAndReceive, Infinity), /process has ended/);
      await eventually(async () => assert.ok((await requestsTo(mint, '/v1/swap')).length > before + round));
      await wallet.page.kill();
      await killed;
      wallet = await profile.wallet(options);
      await settled(wallet);
      assert.equal((await audit(wallet, mint)).pending, 0n);
    }
    await assertNothingReused(mint);
  });

  test('two processes create one wallet, share its login and BATs, and spend from it at once', async (t) => {
    const [{ mint, provider }, profile] = await Promise.all([
      protectedMint(t, { feePpk: 100 }),
      processes.profile(t),
    ]);
    const options = { mint: mint.url, auth: { poolSize: 10 } };
    const both = await Promise.all([profile.wallet(options), profile.wallet(options)]);
    const [first, second] = both;
    assert.equal(await first.exportMnemonic(), await second.exportMnemonic());

    await second.page.run(() => {
      globalThis.heard = {};
      for (const event of ['balance', 'operation'])
        wallet.on(event, (value) => Object.assign(heard, { [event]: value }));
    });
    const { access_token: accessToken } = await provider.issueTokens();
    await first.page.run((tokens) => wallet.auth.setTokens(tokens), { accessToken });
    const { id } = await fund(first, mint, 1000);
    await eventually(async () => {
      const [status, { balance, operation }] = await second.page.run(() => [wallet.auth.status, heard]);
      assert.deepEqual(
        [status, balance.available, operation.id, operation.state],
        ['ready', 1000n, id, 'done'],
      );
    });

    await Promise.all(both.map(({ page }) => page.run(sendAndReceive, 10)));
    assert.deepEqual(await audit(first, mint), await audit(second, mint));
    const swaps = await assertNothingReused(mint);
    assert.ok(swaps.length >= 20);
    assert.deepEqual(
      swaps.filter(({ status }) => status !== 200),
      [],
    );
  });
});

test('Node warns of no leak, however many mints wait for the end of one wallet', async (t) => {
  const [mints, store] = await Promise.all([devMints(t, Array(11).fill({})), open(t, newPath())]);
  const { mock } = t.mock.method(process, 'emitWarning', () => {});
  const all = await MultiMintWallet.open({ store, core });
  await Promise.all(mints.map(({ url }) => all.addMint(url)));
  await all.close();
  assert.deepEqual(
    mock.calls.map(({ arguments: [warning] }) => `${warning}`),
    [],
  );
});
