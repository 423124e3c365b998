// Ecash that the wallet must find again, or must not give up, whatever else has happened to its seed.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bitsOf, failPayments, pay } from '../../support/mishaps.js';
import { audit, core, dump, fund, MNEMONIC, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

const otherDevice = async (t, mint) =>
  (await node.profile(t)).wallet({ mint: mint.url, mnemonic: MNEMONIC, background: false });

for (const used of [2, 12]) {
  test(`F6: ${used} used BATs in a row at cdk do not make an unspent token spent`, async (t) => {
    const auth = { poolSize: used, refillDelay: false };
    const { mint, profile, wallet } = await setUp(node, t, {
      profile: 'cdk',
      blindAuth: true,
      wallet: { auth },
    });
    await wallet.auth.bats.topUp();
    await profile.database('copy').commit(new Map(Object.entries(await dump(wallet.page))), new Map());
    const copy = await profile.wallet({ ...wallet.options, name: 'copy' });
    for (let i = 0; i < used; i++) await copy.createMintQuote(1);

    const token = await tokenFrom(mint, 21);
    // A call sends only so many BATs, so a long run of used ones takes more than one.
    for (let calls = 0; (await wallet.balance()).available === 0n; calls++) {
      assert.ok(calls <= used / 4, `${calls} calls`);
      await wallet.receive(token).catch((error) => assert.notEqual(error.code, 'token-spent'));
    }
    const refusals = (await requestsTo(mint, '/v1/swap')).filter(({ code }) => code === 11001);
    assert.ok(refusals.length >= 2);
    assert.deepEqual(
      (await wallet.history()).map(({ state }) => state),
      ['done'],
    );
    assert.equal((await audit(wallet, mint)).available, 21n);
  });
}

test('F6: the code for "spent" decides nothing and is not remembered, but the state SPENT does', async (t) => {
  const { mint, wallet } = await setUp(node, t, { profile: 'cdk' });
  const [token, spent] = [await tokenFrom(mint, 21), await tokenFrom(mint, 5)];
  const body = { code: 11001, detail: 'Token Already Spent' };
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 400, body, times: Infinity });
  await assert.rejects(wallet.receive(token), ({ code }) => code !== 'token-spent');
  await mint.clearFaults();
  assert.equal((await wallet.receive(token)).amount, 21n);
  await mint.spend((await core.decodeToken(spent)).proofs);
  await refused(wallet.receive(spent), 'token-spent');
});

test('F7: a restore gets the change of a pending melt whose inputs predate a rotation', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64], profile: 'nutshell' });
  await mint.rotateKeyset();
  const { request } = await pay(wallet, mint, 40, 'pending');
  const restored = await otherDevice(t, mint);
  assert.deepEqual(await restored.restore({ gap: 50 }), balance(0, 64));
  await mint.settle(request, 'paid');
  await restored.resume();
  assert.deepEqual(await restored.balance(), balance(23));
});

test('F7: a restore that was aborted finds 5,000 minted elsewhere since', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: bitsOf(1000) });
  const restored = await otherDevice(t, mint);
  const controller = new AbortController();
  const onProgress = () => controller.abort();
  await refused(restored.restore({ signal: controller.signal, onProgress }), 'aborted');
  await fund(wallet, mint, 5000);
  await restored.restore();
  assert.deepEqual(await restored.balance(), balance(6000));
});

test('F7: 58 failed payments of 100,000 leave no gap of 300', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [131_072], profile: 'cdk' });
  await failPayments(wallet, mint, 58, 100_000);
  await fund(wallet, mint, 50_000);
  assert.deepEqual(await (await otherDevice(t, mint)).restore({ gap: 300 }), balance(181_072));
});

test('F7: a bad retired keyset that the seed never used does not stop a restore', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  // Its keys do not give this id.
  await mint.rotateKeyset({ id: `01${'ab'.repeat(32)}` });
  await mint.rotateKeyset();
  await fund(wallet, mint, 8);
  assert.deepEqual(await (await otherDevice(t, mint)).restore({ gap: 50 }), balance(72));
});

for (const [code, fault] of Object.entries({
  'mint-refused': () => ({
    path: '/v1/restore',
    kind: 'reply',
    status: 400,
    body: { code: 0, detail: 'No' },
  }),
  'invalid-keyset': (id) => ({ path: `/v1/keys/${id}`, kind: 'other-key', times: Infinity }),
})) {
  test(`F7: a retired keyset that gives ${code} is listed as skipped, and searched next time`, async (t) => {
    const { mint, wallet, proofs } = await setUp(node, t, { holding: [64] });
    await mint.rotateKeyset();
    await fund(wallet, mint, 8);
    const restored = await otherDevice(t, mint);
    await mint.fault(fault(proofs[0].id));
    const { available, skipped } = await restored.restore({ gap: 50 });
    assert.deepEqual(
      [available, skipped.map(({ keysetId, error }) => [keysetId, error.code])],
      [8n, [[proofs[0].id, code]]],
    );
    await mint.clearFaults();
    assert.deepEqual(await restored.restore({ gap: 50 }), balance(64));
  });
}

for (const options of [
  { profile: 'nutshell', blindAuth: true },
  { profile: 'cdk', blindAuth: true },
  { profile: 'nutmix' },
]) {
  test(`F10: a device pays 5,000 after its twin sent and reclaimed 8,000 of 10,000: ${options.profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: bitsOf(10_000), ...options });
    const twin = await otherDevice(t, mint);
    await twin.restore({ gap: 50 });
    await wallet.reclaim((await wallet.send(8000)).id);
    assert.equal((await pay(twin, mint, 5000)).state, 'done');
    assert.equal((await audit(twin, mint)).available, 4999n);
  });
}

for (const version of [undefined, 'A proxy/1']) {
  const nutmix = version ? 'nutmix behind a proxy' : 'nutmix';
  async function atNutmix(t) {
    const { mint, wallet } = await setUp(node, t, { profile: 'nutmix' });
    if (version) await mint.fault({ path: '/v1/info', kind: 'patch', patch: { version }, times: Infinity });
    await fund(wallet, mint, 1000);
    return { mint, wallet };
  }

  test(`F15: one spent proof does not empty a restore at ${nutmix}`, async (t) => {
    const { mint, wallet } = await atNutmix(t);
    const receiver = await (await node.profile(t)).wallet({ mint: mint.url, background: false });
    await receiver.receive((await wallet.send(21)).token);
    assert.deepEqual(await (await otherDevice(t, mint)).restore({ gap: 50 }), balance(979));
    await wallet.restore({ gap: 50 });
    assert.deepEqual(await wallet.balance(), balance(979));
  });

  test(`F15: one pending proof does not tie up the rest at ${nutmix}`, async (t) => {
    const { mint, wallet } = await atNutmix(t);
    await pay(wallet, mint, 30, 'pending');
    assert.deepEqual(await (await otherDevice(t, mint)).restore({ gap: 50 }), await wallet.balance());
  });
}
