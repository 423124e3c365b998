// Payers, payees and servers that cheat.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aliceAndBob } from '../../support/locks.js';
import { core, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { lnurlPayee, payee } from '../../support/payees.js';
import { devMint, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();

for (const flaw of ['spent', 'forged']) {
  test(`a payment in several swaps whose last proof is ${flaw} settles no request`, async (t) => {
    const mint = await devMint(t, { profile: 'nutshell', maxItems: 20 });
    const bob = await (await node.profile(t)).wallet({ mint: mint.url, background: false });
    const { id } = await bob.createPaymentRequest({ amount: 1063 });
    const issued = await mint.issueToken({ amounts: [...Array(39).fill(1), 1024] });
    const proofs = issued.map(({ dleq, ...proof }) => proof);
    if (flaw === 'spent') await mint.spend(proofs.slice(-1));
    else proofs.at(-1).C = proofs[0].C;
    await refused(
      bob.settleRequest(JSON.stringify({ id, mint: mint.url, unit: 'sat', proofs })),
      'invalid-payment',
      /Only (20|39) sat/,
    );
    assert.equal((await bob.history())[0].requestId, undefined);
    assert.equal((await bob.settleRequest(await tokenFrom(mint, 1063), { id })).requestId, id);
  });
}

async function toll(t, request, answer) {
  const server = await payee(t, ({ headers }) =>
    headers['x-cashu'] ? answer(headers['x-cashu']) : { status: 402, headers: { 'X-Cashu': request } },
  );
  return { ...server, tokens: () => server.seen.flatMap(({ headers }) => headers['x-cashu'] ?? []) };
}

test('a form whose reply was lost is paid with the same token', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const { request } = await bob.createPaymentRequest({ amount: 5, singleUse: false });
  const server = await toll(t, request, () => ({ status: 503 }));
  for (const order of ['tea', 'tea', 'cake']) {
    const body = new FormData();
    body.set('order', order);
    body.set('picture', new Blob([new Uint8Array(6e6).fill(0x81)]));
    await alice.fetchPaid(server.url, { method: 'POST', body }, { maxAmount: 5 });
  }
  const [first, second, third] = server.tokens();
  assert.deepEqual([second === first, third === first], [true, false]);
});

test('a server that keeps the token and asks again does not look unpaid', async (t) => {
  const { mint, alice, bob } = await aliceAndBob(node, t);
  for (const lock of [false, true]) {
    const { request } = await bob.createPaymentRequest({ amount: 5, lock });
    const server = await toll(t, request, async (token) => {
      if (!lock) await mint.spend((await core.decodeToken(token)).proofs);
      return { status: 402, headers: { 'X-Cashu': request } };
    });
    const error = await refused(alice.fetchPaid(server.url, {}, { maxAmount: 5 }), 'payee-refused');
    const sent = (await alice.history()).find(({ kind }) => kind === 'send');
    assert.deepEqual([error.status, error.operationId, error.pending], [402, sent.id, lock]);
  }
  assert.deepEqual(await alice.balance(), balance(990));
});

test('a pasted text reaches no server on this device unless the mint is on it', async (t) => {
  const mint = await devMint(t);
  const carol = await lnurlPayee(t, mint);
  const url = 'https://mint.example';
  const { fetch } = globalThis;
  globalThis.fetch = (target, init) => fetch(`${target}`.replace(url, mint.url), init);
  t.after(() => Object.assign(globalThis, { fetch }));
  const all = await (await node.profile(t)).multi({ background: false });
  const wallet = await all.addMint(url);
  for (const text of [carol.encode('/terms'), `carol@${new URL(carol.url).host}`]) {
    await refused(wallet.createMeltQuote(text, { amount: 5 }), 'invalid-url');
    await refused(all.previewPay(text, { amount: 5 }), 'invalid-url');
  }
  assert.deepEqual(carol.seen, []);
});

test('an invoice is still what gets paid in a text that holds other ways to pay', async (t) => {
  const { mint, alice } = await aliceAndBob(node, t);
  const [invoice, address] = [await mint.invoice(21), await mint.address({})];
  for (const text of [
    `Ask bob@${new URL(mint.url).host} about ${invoice}`,
    `${await mint.offer({ amount: 21 })} or ${invoice}`,
    `bitcoin:${address}?amount=0.00000021&lightning=${invoice}`,
    `bitcoin:${address}?amount=0.5&lightning=${invoice}`,
    `bitcoin:${address} ${invoice}`,
  ])
    assert.equal((await alice.createMeltQuote(text)).request, invoice, text.slice(0, 30));
});

test('a request whose reply was lost is not paid again once its token is seen to be spent', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const { request } = await bob.createPaymentRequest({ amount: 5, singleUse: false });
  let reply;
  const server = await toll(t, request, () => reply);
  const fetchPaid = () => alice.fetchPaid(server.url, {}, { maxAmount: 5 });
  await refused(fetchPaid(), 'network-error');
  await bob.receive(server.tokens()[0]);
  assert.equal((await alice.resume())[0].state, 'done');
  reply = { body: 'goods' };
  for (const left of [995, 990]) {
    assert.equal(await (await fetchPaid()).text(), 'goods');
    assert.deepEqual(await alice.balance(), balance(left));
  }
});
