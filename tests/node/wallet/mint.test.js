import assert from 'node:assert/strict';
import { test } from 'node:test';
import { audit, core, fund, MNEMONIC, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const MINT = '/v1/mint/bolt11';
const QUOTE = '/v1/mint/quote/bolt11';

test('each quote is locked to the next key of the seed, and mint waits for its payment', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const quotes = [await wallet.createMintQuote(5, { description: 'Tea' }), await wallet.createMintQuote(6)];
  const seed = await core.seedFromMnemonic(MNEMONIC);
  const keys = await Promise.all(
    [0, 1].map(async (counter) => (await core.quoteKey({ seed, counter })).pubkey),
  );
  assert.deepEqual(
    (await requestsTo(mint, QUOTE)).map(({ body }) => body.pubkey),
    keys,
  );
  assert.equal((await wallet.history())[1].waitingFor, 'payment');

  const minting = Promise.all([wallet.mint(quotes[0].id), wallet.mint(quotes[0].id)]);
  await eventually(async () => assert.ok((await requestsTo(mint, `${QUOTE}/${quotes[0].id}`)).length >= 3));
  await mint.pay(quotes[0].id);
  const [minted, same] = await minting;
  assert.deepEqual(
    [minted.amount, minted.memo, minted.id, same.id],
    [5n, 'Tea', quotes[0].operationId, minted.id],
  );
  assert.deepEqual(await wallet.balance(), balance(5));

  const stop = new AbortController();
  const stopped = refused(wallet.mint(quotes[1].id, { signal: stop.signal }), 'aborted');
  await eventually(async () => assert.ok((await requestsTo(mint, `${QUOTE}/${quotes[1].id}`)).length >= 1));
  stop.abort();
  await stopped;
  await refused(wallet.mint('unknown'), 'not-found', /recoverQuote/);
});

for (const profile of ['nutshell-legacy', 'nutmix']) {
  test(`the legacy message is tried once, and then remembered: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { profile, blindAuth: true });
    await fund(wallet, mint, 5);
    await fund(await wallet.reload(), mint, 6);
    assert.deepEqual(
      (await requestsTo(mint, MINT)).map(({ status }) => status),
      [400, 200, 200],
    );
  });
}

test('a paid quote is kept while the mint refuses its signature, and an upgraded mint gets v1 again', async (t) => {
  const { mint, wallet } = await setUp(node, t, { nut20: 'legacy' });
  await fund(wallet, mint, 5);
  await mint.configure({ nut20: 'v1' });
  await mint.fault({ path: MINT, kind: 'reply', status: 400, body: { code: 20008, detail: 'No' }, times: 2 });
  const { operationId } = await refused(fund(wallet, mint, 6), 'quote-signature-refused');
  assert.equal((await wallet.resume({ id: operationId }))[0].state, 'done');
  assert.deepEqual(await wallet.balance(), balance(11));
});

test('a mint without NUT-20 gets an unlocked quote', async (t) => {
  const { mint, wallet } = await setUp(node, t, { nut20: 'none', autoPay: true });
  const quote = await wallet.createMintQuote(5);
  assert.equal(quote.locked, false);
  await wallet.mint(quote.id);
  assert.equal((await requestsTo(mint, MINT))[0].body.signature, undefined);
});

test('a quote that expires unpaid ends by name, and is still minted if a payment turns up', async (t) => {
  const { mint, wallet } = await setUp(node, t, { quoteTtl: 1 });
  const quote = await wallet.createMintQuote(5);
  await refused(wallet.mint(quote.id), 'quote-expired');
  await mint.pay(quote.id);
  assert.equal((await wallet.resume())[0].state, 'done');
  assert.deepEqual(await wallet.resume(), []);
});

test('M6: a quote paid while the app is closed is minted at the next open', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t);
  const quote = await wallet.createMintQuote(21);
  await wallet.page.close();
  await mint.pay(quote.id);
  const reopened = await profile.wallet({ mint: mint.url });
  await eventually(async () => assert.deepEqual(await reopened.balance(), balance(21)));
});

test('M6: with the device lost, the mnemonic and the quote id are enough', async (t) => {
  const { mint, wallet } = await setUp(node, t, { profile: 'nutshell', blindAuth: true });
  const { quoteId: issued } = await fund(wallet, mint, 8);
  for (let unused = 0; unused < 3; unused++) await wallet.createMintQuote(1);
  const quote = await wallet.createMintQuote(21);
  await mint.pay(quote.id);

  const stranger = await wallet.reload({ name: 'stranger', mnemonic: undefined });
  await refused(stranger.recoverQuote(quote.id, { gap: 500 }), 'quote-key-not-found');
  const owner = await wallet.reload({ name: 'new device' });
  await refused(owner.recoverQuote(issued), 'quote-issued');
  assert.equal((await owner.recoverQuote(` ${quote.id}\n`)).amount, 21n);
  assert.equal((await audit(owner, mint)).available, 29n);

  await owner.createMintQuote(1);
  const keys = (await requestsTo(mint, QUOTE)).map(({ body }) => body.pubkey);
  assert.equal(new Set(keys).size, keys.length);
});
