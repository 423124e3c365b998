// Inputs for the benchmarks, and the checks that involve a mint.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { loadCore } from '../../dist/core.js';
import { blind, publicKey, randomHex } from './libsecp.js';

export const BATCH = 100;
export const MNEMONIC = `${'abandon '.repeat(11)}about`;
export const KEYSET_IDS = { '00': '009a1f293253e41e', '01': `01${createHash('sha256').digest('hex')}` };

/** `count` amounts that go round `denominations` powers of two, from `lowest` up. */
export function amountsOver(denominations, count, lowest = 1) {
  return Array.from({ length: count }, (_, i) => lowest * 2 ** (i % denominations));
}

export function newKeyset(denominations) {
  const privkeys = Object.fromEntries(amountsOver(denominations, denominations).map((a) => [a, randomHex()]));
  const keys = Object.fromEntries(Object.entries(privkeys).map(([a, privkey]) => [a, publicKey(privkey)]));
  return { id: KEYSET_IDS['01'], keys, privkeys };
}

export function randomOutputs(id, amounts) {
  return amounts.map((amount) => {
    const [secret, r] = [randomHex(), randomHex()];
    return { amount, id, secret, r, B_: blind(secret, r) };
  });
}

async function ask(mint, path, body) {
  const reply = await fetch(mint.url + path, body && { method: 'POST', body: JSON.stringify(body) });
  const text = await reply.text();
  assert.ok(reply.ok, `${path}: ${text}`);
  return JSON.parse(text);
}

export async function activeKeysetId(mint) {
  return (await ask(mint, '/v1/keys')).keysets[0].id;
}

/** Requires a whole batch of different BATs that the mint takes for its own. */
export async function checkBats(mint, bats) {
  assert.equal(new Set(bats.map(({ secret }) => secret)).size, BATCH);
  const auth_proofs = bats.map(({ id, secret, C }) => ({ id, secret, C }));
  const { states } = await ask(mint, '/v1/auth/blind/checkstate', { auth_proofs });
  assert.deepEqual(
    states.map(({ state }) => state),
    Array(BATCH).fill('UNSPENT'),
  );
}

/** Has an open mint sign `count` outputs of MNEMONIC, from 64 to 32,768, for a restore to find. Returns their sum. */
export async function fund(mint, count) {
  const core = await loadCore();
  const [seed, keysetId] = [await core.seedFromMnemonic(MNEMONIC), await activeKeysetId(mint)];
  const amounts = amountsOver(10, count, 64);
  const amount = amounts.reduce((sum, each) => sum + each);
  const blinded = await core.blind({ keysetId, amounts, seed, counter: 0 });
  await core.close();
  const { quote } = await ask(mint, '/v1/mint/quote/bolt11', { amount, unit: 'sat' });
  const outputs = blinded.map(({ id, B_ }, i) => ({ amount: amounts[i], id, B_ }));
  await ask(mint, '/v1/mint/bolt11', { quote, outputs });
  return BigInt(amount);
}
