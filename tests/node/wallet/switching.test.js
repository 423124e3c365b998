// The recipes of docs/switching.md, as they are printed, on money that cashu-ts holds.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { getEncodedToken, mnemonicToSeedSync, Wallet as OldWallet, sumProofs } from '@cashu/cashu-ts';
import { transformSync } from 'esbuild';
import { MemoryStore } from 'nutveil';
import { blockWith } from '../../support/manual.js';
import { core, MNEMONIC } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMints, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

async function recipe(name) {
  const { code } = transformSync(blockWith('switching.md', `function ${name}(`), { loader: 'ts' });
  // A data: URL cannot import a package by its name.
  const source = code.replace(/from "(.+)"/g, (_, from) => `from "${import.meta.resolve(from)}"`);
  return (await import(`data:text/javascript,${encodeURIComponent(source)}`))[name];
}
const [restoreFrom, moveProofs] = await Promise.all(['restoreFrom', 'moveProofs'].map(recipe));

async function oldWallet(mint, amount, options) {
  const old = new OldWallet(mint.url, options);
  await old.loadMint();
  const quote = await old.createMintQuoteBolt11(amount);
  await mint.pay(quote.quote);
  return { old, proofs: await old.mintProofsBolt11(amount, quote) };
}

test('the mnemonic of a cashu-ts wallet brings its money at each mint, and names a mint that failed', async (t) => {
  const [one, two] = await devMints(t, [{ feePpk: 100 }, {}]);
  const bip39seed = mnemonicToSeedSync(MNEMONIC, 'extra');
  const { old, proofs } = await oldWallet(one, 100, { bip39seed });
  const { keep, send } = await old.send(21, proofs);
  await one.spend(send.map(({ secret }) => secret));
  await oldWallet(two, 7, { bip39seed });
  await two.fault({ path: '/v1/restore', kind: 'reply', status: 400, times: Infinity });

  const options = {
    mnemonic: MNEMONIC,
    passphrase: 'extra',
    core,
    store: new MemoryStore(),
    background: false,
  };
  const { all, failed } = await restoreFrom(options, [one.url, two.url]);
  t.after(() => all.close());
  assert.deepEqual(
    failed.map(({ mint }) => mint),
    [two.url],
  );
  await two.clearFaults();
  await all.restore({ gap: 50 });
  assert.deepEqual((await all.balance()).sat.mints, {
    [one.url]: balance(sumProofs(keep).toBigInt()),
    [two.url]: balance(7),
  });

  const { token } = await (await all.wallet(one.url)).send(13, { includeFee: true });
  assert.equal(sumProofs(await old.receive(token, {}, { type: 'random' })).toBigInt(), 13n);
});

test('stored proofs arrive less the fee, without those spent, and pending ones at a later call', async (t) => {
  const { mint, wallet } = await setUp(node, t, { feePpk: 1000 });
  const { old, proofs } = await oldWallet(mint, 8 + 16 + 32 + 64);
  const worth = (amount) => proofs.filter((proof) => proof.amount.equals(amount));
  await mint.spend([worth(8)[0].secret]);
  const invoice = await mint.invoice(20, 'pending');
  await old.meltProofsBolt11(await old.createMeltQuoteBolt11(invoice), worth(32));
  assert.deepEqual(await wallet.restore({ gap: 50 }), balance(0));
  await refused(
    wallet.receive(getEncodedToken({ mint: mint.url, proofs: [...worth(8), ...worth(16)] })),
    'token-spent',
  );

  assert.deepEqual(await moveProofs(old, proofs, wallet), worth(32));
  assert.deepEqual(await wallet.balance(), balance(16 + 64 - 2));
  await mint.settle(invoice, 'failed');
  assert.deepEqual(await moveProofs(old, proofs, wallet), []);
  assert.deepEqual(await wallet.balance(), balance(16 + 64 + 32 - 3));
});

test('moving proofs again after a failure counts them once', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const { old, proofs } = await oldWallet(mint, 21);
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 503, times: Infinity });
  await refused(moveProofs(old, proofs, wallet), 'mint-unavailable');
  await mint.clearFaults();
  await moveProofs(old, proofs, wallet);
  await moveProofs(old, proofs, wallet);
  assert.deepEqual(await wallet.balance(), balance(21));
});

for (const first of ['restore', 'proofs']) {
  test(`a wallet with both kinds of secret can use both recipes, the ${first} first`, async (t) => {
    const { mint, wallet } = await setUp(node, t);
    const derived = await oldWallet(mint, 21, { bip39seed: mnemonicToSeedSync(MNEMONIC) });
    const { old, proofs } = await oldWallet(mint, 100);
    const steps = [
      () => wallet.restore({ gap: 50 }),
      () => moveProofs(old, [...derived.proofs, ...proofs], wallet),
    ];
    for (const step of first === 'restore' ? steps : steps.reverse()) await step();
    assert.deepEqual(await wallet.balance(), balance(121));
  });
}
