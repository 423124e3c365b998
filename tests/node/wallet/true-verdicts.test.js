// An operation is called paid, failed or cancelled only when that is true (invariants 9 and 10).
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MELT } from '../../support/mishaps.js';
import { core, fund, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const outcome = (call) => call.catch((error) => error);

/** Aborts a call once the mint's door holds its request, which lands at `release`. */
async function abortHeld(mint, path, call) {
  const held = await mint.fault({ method: 'POST', path, kind: 'hold' });
  const controller = new AbortController();
  const ended = outcome(call({ signal: controller.signal }));
  await held.held();
  controller.abort();
  return { held, id: (await ended).operationId };
}

const entry = async (wallet, id) => (await wallet.history()).find((operation) => operation.id === id);

test('a payment whose own void spent its input is not called paid when the quote is gone', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const quote = await wallet.createMeltQuote(await mint.invoice(40));
  const { held, id } = await abortHeld(mint, MELT, (options) => wallet.melt(quote.id, options));
  await held.release({ drop: true });
  await mint.forgetQuote(quote.id);
  await mint.fault({ path: '/v1/swap', kind: 'drop', when: 'after' });
  await outcome(wallet.resume({ id }));
  const { state, fee } = await entry(wallet, id);
  assert.deepEqual(
    { melted: (await mint.books('sat')).melted, state, fee, ...(await wallet.balance()) },
    { melted: '0', state: 'failed', fee: 0n, ...balance(64) },
  );
});

const obstacles = {
  async 'the unit has no active keyset'(mint, wallet) {
    const { keysets } = await (await fetch(`${mint.url}/v1/keysets`)).json();
    const patch = { keysets: keysets.map((keyset) => ({ ...keyset, active: false })) };
    await mint.fault({ path: '/v1/keysets', kind: 'patch', patch, times: Infinity });
    await wallet.restore({ gap: 50 });
  },
  'a gateway blocks swaps': (mint) =>
    mint.fault({ path: '/v1/swap', kind: 'html', status: 403, times: Infinity }),
};

for (const [name, arrange] of Object.entries(obstacles)) {
  test(`a payment that can still land is not called cancelled because ${name}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [2, 8, 32] });
    const quote = await wallet.createMeltQuote(await mint.invoice(40));
    await arrange(mint, wallet);
    const { held, id } = await abortHeld(mint, MELT, (options) => wallet.melt(quote.id, options));
    await outcome(wallet.reclaim(id));
    for (let looks = 0; looks < 10; looks++) await wallet.resume();
    const before = await entry(wallet, id);
    await held.release();
    await wallet.resume();
    assert.equal((await mint.books('sat')).melted, '40');
    assert.deepEqual([before.state, (await entry(wallet, id)).state], ['pending', 'done']);
  });
}

for (const kind of ['receive', 'send']) {
  test(`a gateway's 403 to a second copy of a ${kind} does not speak for the first`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [64] });
    const token = await tokenFrom(mint, 1000);
    const { held, id } = await abortHeld(mint, '/v1/swap', (options) =>
      kind === 'send' ? wallet.send(5, options) : wallet.receive(token, options),
    );
    await mint.fault({ path: '/v1/swap', kind: 'html', status: 403 });
    await wallet.resume();
    await held.release();
    await wallet.resume();
    const { state } = await entry(wallet, id);
    assert.deepEqual(
      { state, ...(await wallet.balance()) },
      kind === 'send' ? { state: 'pending', ...balance(59) } : { state: 'done', ...balance(1064) },
    );
  });
}

test('giving up a swap that ran takes its reply from NUT-19 where there is no NUT-09', async (t) => {
  const { mint, wallet: first } = await setUp(node, t, { nut19: true });
  await mint.fault({ path: '/v1/info', kind: 'patch', patch: { nuts: { 9: null } }, times: Infinity });
  const wallet = await first.reload({ name: 'other' });
  await wallet.receive(await tokenFrom(mint, { amounts: [1] }));
  const token = await tokenFrom(mint, 1000);
  const { held, id } = await abortHeld(mint, '/v1/swap', (options) => wallet.receive(token, options));
  await held.release();
  await outcome(wallet.reclaim(id));
  const { state, error } = await entry(wallet, id);
  assert.deepEqual(
    { state, code: error?.code, ...(await wallet.balance()) },
    { state: 'done', code: undefined, ...balance(1001) },
  );
});

test("a proxy's 200 to the receive of a spent token does not keep it pending for good", async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const proofs = await mint.issueToken({ amount: 1000 });
  await mint.spend(proofs);
  await mint.fault({ path: '/v1/swap', kind: 'html' });
  await outcome(wallet.receive(await core.encodeToken({ mint: mint.url, unit: 'sat', proofs })));
  for (let looks = 0; looks < 12; looks++) await wallet.resume();
  const [{ state, error }] = await wallet.history();
  assert.deepEqual([state, error.code], ['failed', 'token-spent'], `${state}: ${error.message}`);
});

test('a payment that the mint has called under way is not given up when its quote is gone', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64], profile: 'cdk' });
  const invoice = await mint.invoice(40, 'pending');
  const quote = await wallet.createMeltQuote(invoice);
  const body = { code: 20005, detail: 'Quote pending' };
  await mint.fault({ method: 'POST', path: MELT, kind: 'reply', when: 'after', status: 400, body });
  const gone = { code: 20007, detail: 'Unknown quote' };
  await mint.fault({
    path: `/v1/melt/quote/bolt11/${quote.id}`,
    kind: 'reply',
    status: 400,
    body: gone,
    times: Infinity,
  });
  const { operationId } = await outcome(wallet.melt(quote.id));
  await mint.settle(invoice, 'paid');
  await wallet.resume();
  assert.equal((await entry(wallet, operationId)).state, 'done');
});

test("a gateway's refusal does not make a twin's signatures those of a paid quote", async (t) => {
  const { mint, wallet, profile } = await setUp(node, t);
  await fund(await profile.wallet({ ...wallet.options, name: 'twin' }), mint, 20);
  const quote = await wallet.createMintQuote(20);
  await mint.pay(quote.id);
  const door = await mint.fault({ method: 'POST', path: '/v1/mint/bolt11', kind: 'hold' });
  const minting = outcome(wallet.mint(quote.id));
  await door.held();
  await mint.fault({ path: `/v1/mint/quote/bolt11/${quote.id}`, kind: 'html', status: 403, times: 6 });
  await door.release();
  await minting;
  for (let looks = 0; looks < 7; looks++) await wallet.resume();
  assert.equal((await mint.books('sat')).minted, '40');
  assert.deepEqual(await wallet.balance(), balance(40));
});
