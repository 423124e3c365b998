// What a restore finds, and what a restore reply can do to the purse (invariants 12 and 14).
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { audit, core, fund, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

test('requests that fail side by side leave no gap at which a restore stops', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const tokens = [];
  for (let i = 0; i < 10; i++) {
    const proofs = await mint.issueToken({ amount: 2 ** 40 - 1 });
    await mint.spend(proofs);
    tokens.push(await core.encodeToken({ mint: mint.url, unit: 'sat', proofs }));
  }
  tokens.push(await tokenFrom(mint, 1000));
  await Promise.allSettled(tokens.map((token) => wallet.receive(token)));
  await fund(wallet, mint, 50_000);
  assert.deepEqual(await wallet.balance(), balance(51_000));
  assert.deepEqual(await (await wallet.reload({ name: 'restored' })).restore({ gap: 300 }), balance(51_000));
});

test('one forged token beside a true one leaves no such gap', async (t) => {
  const { mint, wallet } = await setUp(node, t, { maxOrder: 32 });
  const [{ id, C }] = await mint.issueToken({ amount: 1 });
  const proofs = Array.from({ length: 1000 }, (_, i) => ({ id, C, amount: 2 ** 31, secret: `forged ${i}` }));
  const tokens = [
    await core.encodeToken({ mint: mint.url, unit: 'sat', proofs }),
    await tokenFrom(mint, 1000),
  ];
  await Promise.allSettled(tokens.map((token) => wallet.receive(token)));
  assert.deepEqual(await wallet.balance(), balance(1000));
  assert.deepEqual(await (await wallet.reload({ name: 'restored' })).restore(), balance(1000));
});

test('a restore reply with another amount for a held proof neither replaces nor doubles it', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64], dleq: false });
  await mint.fault({ path: '/v1/restore', kind: 'wrong-amount' });
  await wallet.restore({ gap: 50 }).catch(() => {});
  await wallet.restore({ gap: 50 });
  const shown = await wallet.balance();
  const sent = await wallet.send(5).catch((error) => error);
  assert.deepEqual({ ...shown, code: sent.code }, { ...balance(64), code: undefined });
  await audit(wallet, mint);
});

test('a paid quote that is refused for its outputs for a while leaves no such gap', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const body = { code: 11003, detail: 'Outputs already signed' };
  await mint.fault({
    method: 'POST',
    path: '/v1/mint/bolt11',
    kind: 'reply',
    status: 400,
    body,
    times: Infinity,
  });
  await fund(wallet, mint, 100_000).catch(() => {});
  for (let looks = 0; looks < 12; looks++) await wallet.resume();
  await mint.clearFaults();
  await wallet.resume();
  assert.deepEqual(await wallet.balance(), balance(100_000));
  assert.deepEqual(await (await wallet.reload({ name: 'restored' })).restore(), balance(100_000));
});
