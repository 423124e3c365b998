// Giving up an operation whose request has left, and can still land.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { abortInFlight, bitsOf, entryOf, MELT, quoteFor, SWAP, whileHeld } from '../../support/mishaps.js';
import { audit, core, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const outcome = ({ state, error }) => [state, error?.code];

/** Lets the first request land after the wallet has seen it not run, and just before the wallet's swap. */
async function reclaimTooLate(wallet, mint, first) {
  const second = await whileHeld(mint, SWAP, () => wallet.reclaim(first.id));
  await first.release();
  await second.release();
  return second.call;
}

for (const profile of ['nutshell', 'cdk']) {
  const dialect = { profile, blindAuth: true, wallet: { auth: { poolSize: 10 } } };
  const on = (name, body) => test(`F1: ${name}: ${profile}`, body);

  async function abortedPayment(t) {
    const { mint, wallet } = await setUp(node, t, { holding: bitsOf(1000), feePpk: 100, ...dialect });
    const quote = await quoteFor(wallet, mint, 400);
    const first = await abortInFlight(mint, MELT, (options) => wallet.melt(quote.id, options));
    return { mint, wallet, first };
  }

  on('a payment that is shown as cancelled is not paid when it lands', async (t) => {
    const { mint, wallet, first } = await abortedPayment(t);
    assert.deepEqual(outcome(await wallet.reclaim(first.id)), ['failed', 'cancelled']);
    await first.release();
    assert.equal((await audit(wallet, mint)).payments, 0n);
    assert.deepEqual(await wallet.balance(), balance(999));
  });

  on('a payment that beats the cancelling swap is shown as paid', async (t) => {
    const { mint, wallet, first } = await abortedPayment(t);
    const result = await reclaimTooLate(wallet, mint, first);
    assert.deepEqual(outcome(result), ['done', undefined]);
    assert.deepEqual(await entryOf(wallet, first.id), result);
    assert.deepEqual(await wallet.balance(), balance(600n - result.fee));
    assert.equal((await audit(wallet, mint)).payments, 400n);
  });

  async function abortedSend(t) {
    const { mint, wallet } = await setUp(node, t, { holding: bitsOf(100_000), ...dialect });
    const first = await abortInFlight(mint, SWAP, (options) => wallet.send(40_000, options));
    return { mint, wallet, first };
  }

  on('a swap that lands after its send was cancelled takes nothing', async (t) => {
    const { mint, wallet, first } = await abortedSend(t);
    assert.deepEqual(outcome(await wallet.reclaim(first.id)), ['failed', 'cancelled']);
    await first.release();
    assert.deepEqual(await wallet.balance(), balance(100_000));
    await audit(wallet, mint);
  });

  on('a send whose swap wins makes no token, and keeps all its outputs', async (t) => {
    const { mint, wallet, first } = await abortedSend(t);
    const result = await reclaimTooLate(wallet, mint, first);
    assert.deepEqual([...outcome(result), result.token], ['failed', 'cancelled', undefined]);
    assert.deepEqual(await wallet.balance(), balance(100_000));
    assert.equal((await audit(wallet, mint)).inTokens, 0n);
  });

  async function abortedReceive(t) {
    const { mint, wallet } = await setUp(node, t, dialect);
    const token = await tokenFrom(mint, 100);
    const first = await abortInFlight(mint, SWAP, (options) => wallet.receive(token, options));
    return { mint, wallet, first, token };
  }

  for (const [winner, finish] of Object.entries({
    first: reclaimTooLate,
    second: (wallet, _, first) => wallet.reclaim(first.id).finally(first.release),
  })) {
    on(`a receive that cannot be called back is credited once when its ${winner} copy wins`, async (t) => {
      const { mint, wallet, first, token } = await abortedReceive(t);
      assert.deepEqual(outcome(await finish(wallet, mint, first)), ['done', undefined]);
      assert.deepEqual(await wallet.balance(), balance(100));
      await audit(wallet, mint, [token]);
    });
  }

  on('a receive that loses to the sender has failed', async (t) => {
    const { mint, wallet, first, token } = await abortedReceive(t);
    await mint.spend((await core.decodeToken(token)).proofs);
    assert.equal((await wallet.reclaim(first.id)).state, 'failed');
    await first.release();
    assert.deepEqual(await wallet.balance(), balance(0));
    await audit(wallet, mint, [token]);
  });
}
