import assert from 'node:assert/strict';
import { test } from 'node:test';
import { aliceAndBob } from '../../support/locks.js';
import { core } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { payee } from '../../support/payees.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const upTo = (maxAmount) => ({ maxAmount });

/** A server that asks for 5, and answers a paid request with the next of `replies`, or else with the goods. */
async function toll(t, seller, replies = [], amount = 5) {
  const { request } = await seller.createPaymentRequest({ amount, singleUse: false });
  const server = await payee(t, ({ url, headers }) => {
    if (url.pathname === '/free') return { body: 'free' };
    if (!headers['x-cashu']) return { status: 402, headers: { 'X-Cashu': request } };
    return replies.length > 0 ? replies.shift() : { body: 'goods' };
  });
  return { ...server, tokens: () => server.seen.flatMap(({ headers }) => headers['x-cashu'] ?? []) };
}

test('a 402 is paid up to maxAmount, once for each call', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const server = await toll(t, bob);
  assert.equal(await (await alice.fetchPaid(`${server.url}/free`, {}, upTo(0))).text(), 'free');
  await refused(alice.fetchPaid(server.url, {}, upTo(4)), 'limit-exceeded', /asks for 5/);
  await refused(alice.fetchPaid(server.url, {}), 'invalid-argument', /maxAmount/);
  await refused(alice.fetchPaid('http://shop.example', {}, upTo(5)), 'invalid-url');
  assert.deepEqual(server.tokens(), []);

  const post = () => alice.fetchPaid(server.url, { method: 'POST', body: new Blob(['order']) }, upTo(5));
  for (const response of await Promise.all([post(), post()])) assert.equal(await response.text(), 'goods');
  assert.ok(server.seen.slice(-2).every(({ body }) => body === 'order'));
  for (const token of server.tokens()) await bob.receive(token);
  assert.deepEqual([await alice.balance(), await bob.balance()], [balance(990), balance(10)]);
});

test('a lost reply, an outage or a reload brings the same token again', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const server = await toll(t, bob, [undefined, undefined, undefined, { status: 503 }]);
  assert.equal((await refused(alice.fetchPaid(server.url, {}, upTo(5)), 'network-error')).pending, true);
  const again = await alice.reload();
  assert.equal((await again.fetchPaid(server.url, {}, upTo(5))).status, 503);
  assert.equal((await again.fetchPaid(server.url, {}, upTo(5))).status, 200);
  assert.deepEqual(
    [server.tokens().length, new Set(server.tokens()).size, await again.balance()],
    [5, 1, balance(995)],
  );
});

test('a payment that is refused is taken back and not repeated, and a redirect gets no token', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const target = await payee(t, () => ({}));
  const server = await toll(t, bob, [{ status: 402 }, { status: 307, headers: { Location: target.url } }]);
  assert.equal((await alice.fetchPaid(server.url, {}, upTo(5))).status, 402);
  assert.deepEqual([server.tokens().length, await alice.balance()], [1, balance(1000)]);
  const { operationId } = await refused(alice.fetchPaid(server.url, {}, upTo(5)), 'redirect-refused');
  await alice.reclaim(operationId);
  assert.deepEqual([target.seen, await alice.balance()], [[], balance(1000)]);
});

test('many small proofs are swapped to fit a header', async (t) => {
  const { wallet } = await setUp(node, t, { holding: Array(64).fill(1) });
  const server = await toll(t, wallet, [], 48);
  await wallet.fetchPaid(server.url, {}, upTo(48));
  assert.equal((await core.decodeToken(server.tokens()[0])).proofs.length, 2);
});
