// Requests that a test makes of a real mint itself, with a wallet's BATs.
import assert from 'node:assert/strict';
import { core } from '../../support/money.js';
import { eventually } from '../../support/scenes.js';

/** Asks the mint with the credentials of the page's wallet, and gives the reply's JSON. */
export function askAs({ page }, path, body) {
  const init = body && {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  };
  return page.evaluate(async ([path, init]) => (await wallet.auth.fetch(path, init)).json(), [path, init]);
}

/** Has the mint sign these very denominations for the wallet's seed, for a restore to find. */
export async function plant(wallet, amounts, counter = 0) {
  const [{ id: keysetId }] = (await askAs(wallet, '/v1/keys')).keysets;
  const seed = await core.seedFromMnemonic(await wallet.exportMnemonic());
  const blinded = await core.blind({ keysetId, amounts, seed, counter });
  const outputs = blinded.map(({ amount, id, B_ }) => ({ amount: Number(amount), id, B_ }));
  const amount = amounts.reduce((sum, part) => sum + part);
  const { quote } = await askAs(wallet, '/v1/mint/quote/bolt11', { amount, unit: 'sat' });
  await eventually(async () =>
    assert.equal((await askAs(wallet, `/v1/mint/quote/bolt11/${quote}`)).state, 'PAID'),
  );
  assert.equal(
    (await askAs(wallet, '/v1/mint/bolt11', { quote, outputs })).signatures.length,
    amounts.length,
  );
}
