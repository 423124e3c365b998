import assert from 'node:assert/strict';
import { test } from 'node:test';
import { audit, core, dump, fund, plant, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const RESTORE = '/v1/restore';
const counterOf = async (wallet, id) =>
  JSON.parse((await dump(wallet.page, wallet.options.name))[`counter/${id}`]).next;

test('restore covers every keyset, reports progress, and adds nothing twice', async (t) => {
  const { mint, wallet } = await setUp(node, t, { keysetVersion: '00', feePpk: 100, listBlsKeyset: true });
  await fund(wallet, mint, 100);
  await mint.rotateKeyset({ version: '01' });
  await fund(wallet, mint, 50);
  await mint.spend((await core.decodeToken((await wallet.send(7)).token)).proofs);
  const { available } = await wallet.balance();

  const copy = await wallet.reload({ name: 'copy' });
  const progress = [];
  const restored = await copy.restore({ onProgress: (step) => progress.push(step) });
  assert.deepEqual(restored, balance(available));
  const fractions = progress.map(({ fraction }) => fraction);
  assert.deepEqual(
    fractions,
    fractions.toSorted((a, b) => a - b),
  );
  assert.deepEqual([fractions.at(-1), new Set(progress.map(({ keysetId }) => keysetId)).size], [1, 2]);
  assert.deepEqual(await copy.restore({ gap: 50 }), balance(0));
  assert.deepEqual(await copy.balance(), balance(available));

  await fund(copy, mint, 1);
  const keys = (await requestsTo(mint, '/v1/mint/quote/bolt11')).map(({ body }) => body.pubkey);
  assert.equal(new Set(keys).size, 3);
});

test('the gap can be set, and a restore that was stopped goes on after a reload', async (t) => {
  let { mint, wallet } = await setUp(node, t);
  await plant(mint, [1]);
  await plant(mint, [2], { counter: 900 });
  await plant(mint, [4], { counter: 2500 });
  assert.deepEqual(await wallet.restore({ gap: 100 }), balance(1));
  await refused(wallet.restore({ gap: 0 }), 'invalid-argument');

  await mint.clearLog();
  const stop = new AbortController();
  const onProgress = ({ counter }) => counter >= 1000 && stop.abort();
  await refused(wallet.restore({ gap: 2000, signal: stop.signal, onProgress }), 'aborted');
  assert.deepEqual(await wallet.balance(), balance(3));
  wallet = await wallet.reload();
  assert.deepEqual(await wallet.restore({ gap: 2000 }), balance(4));
  const asked = (await requestsTo(mint, RESTORE)).flatMap(({ body }) => body.outputs.map(({ B_ }) => B_));
  // Only the counters around the last signature are asked about again: another device may have gone on there.
  assert.equal(asked.length - new Set(asked).size, 599);
});

test('M5: a reordered reply is matched by B_, and a partial one counts only for what it holds', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  await plant(mint, [1, 2, 4, 8]);
  await mint.fault({ path: RESTORE, kind: 'partial-restore' });
  assert.deepEqual(await wallet.restore({ gap: 20 }), balance(3));
  await mint.fault({ path: RESTORE, kind: 'reordered-restore' });
  assert.deepEqual(await wallet.restore({ gap: 20 }), balance(12));
  await audit(wallet, mint);
});

test('M5: an operation is not done until the restore reply holds all its outputs', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({ path: '/v1/swap', kind: 'drop', when: 'after' });
  await mint.fault({ path: RESTORE, kind: 'partial-restore' });
  await refused(wallet.send(5), 'invalid-reply', /signatures that are due/);
  assert.deepEqual(await wallet.balance(), balance(0, 64));
  await mint.fault({ path: RESTORE, kind: 'reordered-restore' });
  assert.equal((await wallet.resume())[0].waitingFor, 'redemption');
  assert.equal((await audit(wallet, mint)).available, 59n);
});

for (const profile of ['spec', 'nutshell', 'nutshell-legacy', 'cdk']) {
  test(`M8: "already signed" leads to a restore, a higher counter and a retry: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { profile, blindAuth: true });
    const second = await (await node.profile(t)).wallet(wallet.options);
    await fund(wallet, mint, 100);
    assert.equal((await fund(second, mint, 50)).amount, 50n);
    assert.deepEqual(await second.balance(), balance(150));
    assert.equal((await wallet.receive(await tokenFrom(mint, 9))).amount, 9n);
    assert.deepEqual(await wallet.balance(), balance(159));
    assert.equal(
      (await second.melt((await second.createMeltQuote(await mint.invoice(140))).id)).state,
      'done',
    );
    assert.deepEqual(await second.balance(), balance(18));
  });
}

test('M8: pasting an old token after the database was lost does not count its ecash again', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const token = await tokenFrom(mint, 9);
  await wallet.receive(token);
  await mint.spend((await core.decodeToken((await wallet.send(9)).token)).proofs);
  const amnesiac = await wallet.reload({ name: 'new' });
  await refused(amnesiac.receive(token), 'token-spent');
  assert.deepEqual(await amnesiac.balance(), balance(0));
});

for (const [outcome, available] of [
  ['paid', 21],
  ['failed', 72],
]) {
  test(`M10: pending proofs stay pending until their payment has ${outcome === 'paid' ? 'passed' : 'failed'}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [8, 64] });
    const invoice = await mint.invoice(50, 'pending');
    await wallet.melt((await wallet.createMeltQuote(invoice)).id);
    assert.deepEqual(await wallet.restore({ gap: 50 }), balance(0));
    assert.deepEqual(await wallet.balance(), balance(8, 64));

    const copy = await wallet.reload({ name: 'copy' });
    assert.deepEqual(await copy.restore({ gap: 50 }), balance(8, 64));
    await copy.receive((await copy.send(3)).token);
    await copy.resume();
    assert.deepEqual(await copy.balance(), balance(8, 64));
    await mint.settle(invoice, outcome);
    await copy.resume();
    assert.deepEqual(await copy.balance(), balance(available));
  });
}

test('M10: a last index of 0 moves the counter to 1, and a higher counter never falls', async (t) => {
  const { mint, wallet, proofs } = await setUp(node, t, { holding: [64] });
  const [{ id }] = proofs;
  assert.equal(await counterOf(wallet, id), 1);
  await refused(
    wallet.melt((await wallet.createMeltQuote(await mint.invoice(50, 'failed'))).id),
    'payment-failed',
  );
  const raised = await counterOf(wallet, id);
  assert.ok(raised > 1);
  await wallet.restore({ gap: 50 });
  assert.equal(await counterOf(wallet, id), raised);
});

test('a restore brings back neither a sent token nor a proof spent while it runs', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [8, 64] });
  await wallet.send(8);
  const hold = await mint.fault({ path: '/v1/checkstate', kind: 'hold', when: 'after' });
  const restoring = wallet.restore({ gap: 50 });
  await hold.held();
  await wallet.melt((await wallet.createMeltQuote(await mint.invoice(50))).id);
  await hold.release();
  assert.deepEqual(await restoring, balance(0));
  assert.equal((await audit(wallet, mint)).available, 13n);
});
