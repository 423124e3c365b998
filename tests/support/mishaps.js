// Things that befall a wallet at the dev mint.
import assert from 'node:assert/strict';
import { refused } from './scenes.js';

export const SWAP = '/v1/swap';
export const MELT = '/v1/melt/bolt11';

export const quoteFor = async (wallet, mint, amount, outcome) =>
  wallet.createMeltQuote(await mint.invoice(amount, outcome));

export const pay = async (wallet, mint, amount, outcome) =>
  wallet.melt((await quoteFor(wallet, mint, amount, outcome)).id);

export async function failPayments(wallet, mint, count, amount) {
  const { id } = await quoteFor(wallet, mint, amount, 'failed');
  for (let i = 0; i < count; i++) await refused(wallet.melt(id), 'payment-failed');
}

export const entryOf = async (wallet, id) => (await wallet.history()).find((entry) => entry.id === id);

/** The proofs that add up to `total`, one for each of its bits. */
export const bitsOf = (total) =>
  [...total.toString(2)].reverse().flatMap((bit, i) => (bit === '1' ? [2 ** i] : []));

/** Starts a call, and resolves once the mint holds its next request to `path`, `when` it has run or before. */
export async function whileHeld(mint, path, start, when = 'before') {
  const fault = await mint.fault({ path, kind: 'hold', when });
  const call = start();
  const isHeld = await Promise.race([fault.held().then(() => true), Promise.allSettled([call])]);
  assert.equal(isHeld, true, `the call ended without a request to ${path}`);
  return { call, release: fault.release };
}

/** Aborts a call whose request has left. Gives its operation's `id`, and `release` to let the request land. */
export async function abortInFlight(mint, path, start, when) {
  const controller = new AbortController();
  const { call, release } = await whileHeld(mint, path, () => start({ signal: controller.signal }), when);
  controller.abort();
  const error = await refused(call, 'aborted');
  assert.equal(error.pending, true);
  return { id: error.operationId, release };
}
