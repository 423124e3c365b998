// Funds wallets from the dev mint, and holds their books against the mint's.
import assert from 'node:assert/strict';
import { loadCore } from 'nutveil/core';
import { eventually } from './scenes.js';

/** A mnemonic from the public NUT-13 vectors. It must never hold real money. */
export const MNEMONIC = 'half depart obvious quality work element tank gorilla view sugar picture humble';

export const core = await loadCore();

export const sum = (items, field = 'amount') =>
  items.reduce((total, item) => total + BigInt(item[field]), 0n);

/** A token from somebody else. `order` is that of the dev mint's issueToken. */
export async function tokenFrom(mint, order, fields = {}) {
  const proofs = await mint.issueToken(typeof order === 'object' ? order : { amount: order });
  return core.encodeToken({ mint: mint.url, unit: order.unit ?? 'sat', proofs, ...fields });
}

export async function fund(wallet, mint, amount) {
  const quote = await wallet.createMintQuote(amount);
  await mint.pay(quote.id);
  return wallet.mint(quote.id);
}

/** Has the mint sign these very denominations for a mnemonic, from `counter` on, for a restore to find. */
export async function plant(mint, amounts, { mnemonic = MNEMONIC, counter = 0 } = {}) {
  const ask = async (path, body) => {
    const json =
      body && JSON.stringify(body, (_, value) => (typeof value === 'bigint' ? Number(value) : value));
    const reply = await fetch(
      mint.url + path,
      body && { method: 'POST', body: json, headers: { 'Content-Type': 'application/json' } },
    );
    assert.equal(reply.status, 200);
    return reply.json();
  };
  const [{ id: keysetId, keys }] = (await ask('/v1/keys')).keysets;
  const outputs = await core.blind({
    keysetId,
    amounts,
    seed: await core.seedFromMnemonic(mnemonic),
    counter,
  });
  const { quote } = await ask('/v1/mint/quote/bolt11', { amount: sum(outputs), unit: 'sat' });
  await mint.pay(quote);
  const { signatures } = await ask('/v1/mint/bolt11', {
    quote,
    outputs: outputs.map(({ amount, id, B_ }) => ({ amount, id, B_ })),
  });
  return core.unblind({ outputs, signatures, keys });
}

/** The requests that the mint got on a path, with their bodies parsed. */
export async function requestsTo(mint, path) {
  const matching = (await mint.log()).filter((request) => request.path === path);
  return matching.map((request) => ({ ...request, body: request.body && JSON.parse(request.body) }));
}

/** Every record of a database, as stored. */
export function dump(page, name = 'nutveil') {
  const records = async (given) => {
    const store = typeof given === 'string' ? new nutveil.IndexedDbStore(given) : given;
    const keys = await store.keys('');
    const values = await store.read(keys);
    await store.close();
    return Object.fromEntries(keys.map((key, i) => [key, values[i]]));
  };
  return page.database ? records(page.database(name)) : page.evaluate(records, name);
}

export async function storedProofs(page, name) {
  const records = Object.entries(await dump(page, name));
  return records.filter(([key]) => key.includes('/proof/')).map(([, value]) => JSON.parse(value));
}

/** Waits until nothing is left for the wallet to do but watch its sent tokens and unpaid quotes. */
export function settled(wallet) {
  return eventually(async () => {
    const busy = (await wallet.history()).filter(
      ({ waitingFor }) => waitingFor === 'mint' || waitingFor === 'login',
    );
    assert.deepEqual(busy, []);
  });
}

/**
 * Requires balance + outstanding tokens + payments + fees to equal what the mint issued, each part
 * to match the mint's own figure, and every stored proof to be unspent. `tokens` are those that the
 * test holds besides the ones in the history.
 */
export async function audit(wallet, mint, tokens = []) {
  const history = await wallet.history();
  const { available, pending } = await wallet.balance();
  const texts = [
    ...tokens,
    ...history.filter(({ kind, token }) => kind === 'send' && token).map(({ token }) => token),
  ];
  const decoded = await Promise.all(texts.map(core.decodeToken));
  const proofs = [
    ...new Map(decoded.flatMap((token) => token.proofs).map((proof) => [proof.secret, proof])).values(),
  ];
  const states = await mint.proofStates(proofs);
  const inTokens = sum(proofs.filter((_, i) => states[i] !== 'SPENT'));
  const payments = sum(history.filter(({ kind, state }) => kind === 'melt' && state === 'done'));
  const fees = sum(history, 'fee');

  const books = Object.fromEntries(
    Object.entries(await mint.books('sat')).map(([name, value]) => [name, BigInt(value)]),
  );
  assert.deepEqual(
    { held: available + pending + inTokens, payments, fees },
    { held: books.outstanding, payments: books.melted, fees: books.inputFees + books.lightningFees },
  );
  assert.equal(available + pending + inTokens + payments + fees, books.minted - books.spentElsewhere);

  const stored = await storedProofs(wallet.page, wallet.options.name);
  assert.equal(sum(stored), available);
  assert.deepEqual(
    (await mint.proofStates(stored)).filter((state) => state !== 'UNSPENT'),
    [],
  );
  return { available, pending, inTokens, payments, fees };
}
