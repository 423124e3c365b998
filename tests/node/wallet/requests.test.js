import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PaymentRequest } from '@cashu/cashu-ts';
import { clock, HOUR } from '../../support/clock.js';
import { aliceAndBob, keyOf } from '../../support/locks.js';
import { useNode } from '../../support/node.js';
import { payee } from '../../support/payees.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();
const sends = async (wallet) => (await wallet.history()).filter(({ kind }) => kind === 'send');

test('a request is paid in-band, net of fees and with its lock, and settled once', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t, { feePpk: 400 });
  for (const lock of [false, true]) {
    const { id, request, compact } = await bob.createPaymentRequest({ amount: 21, description: 'Tea', lock });
    const paid = await alice.payRequest(request);
    assert.equal((await alice.payRequest(`bitcoin:?creq=${compact}`)).id, paid.id);
    await refused(bob.settleRequest(paid.token), 'invalid-argument', /names no request/);
    const settled = await bob.settleRequest(paid.token, { id, offline: lock });
    assert.deepEqual(
      [settled.amount, settled.requestId, settled.state],
      [21n, id, lock ? 'pending' : 'done'],
    );
    await refused(bob.settleRequest(paid.token, { id }), 'token-spent');
    const { lock: asked } = await alice.inspect(paid.token);
    const second = await alice.send(30, lock ? { lock: { to: asked.to } } : {});
    await refused(bob.settleRequest(second.token, { id }), 'invalid-payment', /single use/);
  }
});

test('the payee refuses too little, another lock and an unknown request, and the payer keeps the ecash', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t, { feePpk: 100 });
  const [to, other] = [await bob.receivingKey(), keyOf('other').pubkey];
  const { id } = await bob.createPaymentRequest({ amount: 21, lock: { to }, singleUse: false });
  const settle = async (amount, lock) =>
    bob.settleRequest((await alice.send(amount, { lock })).token, { id });
  await refused(settle(21, { to }), 'invalid-payment', /worth 20/);
  for (const lock of [undefined, { to: [to, other] }, { to, until: Date.now() + HOUR }])
    await refused(settle(22, lock), 'invalid-payment', /lock/);
  await refused(bob.settleRequest((await alice.send(22)).token, { id: 'other' }), 'not-found');
  assert.deepEqual(await bob.history(), []);
  assert.deepEqual([(await settle(22, { to })).amount, (await settle(40, { to })).amount], [21n, 39n]);
});

test('a request that cannot be met is refused before anything is sent', async (t) => {
  const { mint, alice } = await aliceAndBob(node, t);
  const base = { amount: 100, unit: 'sat', mints: [`${mint.url.toUpperCase()}/`] };
  const elsewhere = { mints: ['https://other.example'], mintsPreferred: true };
  const write = ({ amount, ...fields }) =>
    new PaymentRequest(
      fields.transport,
      'id',
      amount,
      fields.unit,
      fields.mints,
      undefined,
      false,
      fields.nut10,
      fields.mintsPreferred,
      fields.methods,
    ).toEncodedCreqA();
  for (const [fields, code, options] of [
    [{ unit: 'usd' }, 'wrong-unit'],
    [{ mints: ['https://other.example'] }, 'wrong-mint'],
    [{ methods: [{ method: 'onchain' }] }, 'wrong-mint'],
    [{ amount: undefined }, 'invalid-amount'],
    [{}, 'invalid-amount', { amount: 99 }],
    [{ ...elsewhere, methods: [{ method: 'bolt11', fee: 500 }] }, 'invalid-amount'],
    [{ nut10: { kind: 'P2PK', data: '02ab', tags: [] } }, 'invalid-request'],
    [{ transport: [{ type: 'post', target: 'http://shop.example/pay' }] }, 'unsupported'],
    [{ transport: [{ type: 'pigeon', target: 'loft' }] }, 'unsupported'],
  ])
    await refused(alice.payRequest(write({ ...base, ...fields }), options), code);
  assert.deepEqual(await sends(alice), []);
  const { amount } = await alice.payRequest(
    write({ ...base, ...elsewhere, methods: [{ method: 'bolt11', fee: 3 }] }),
  );
  assert.equal(amount, 103n);
});

test('a payment is posted, again if need be, and one that is not delivered can be reclaimed', async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  let reply = { status: 503 };
  const shop = await payee(t, () => reply);
  const ask = async () =>
    (await bob.createPaymentRequest({ amount: 21, transport: `${shop.url}/pay` })).request;

  const error = await refused(alice.payRequest(await ask(), { memo: 'Thanks' }), 'payee-refused');
  assert.deepEqual([error.pending, (await sends(alice))[0].undelivered], [true, true]);
  reply = {};
  const awake = await alice.reload({ background: true });
  await eventually(async () => assert.equal((await sends(awake))[0].undelivered, undefined), HOUR);
  assert.equal(new Set(shop.seen.map(({ body }) => body)).size, 1);
  const { amount, memo } = await bob.settleRequest(shop.seen[0].body);
  assert.deepEqual([amount, memo], [21n, 'Thanks']);

  reply = { status: 400 };
  const { operationId } = await refused(awake.payRequest(await ask()), 'payee-refused');
  const posts = shop.seen.length;
  await clock.pass(HOUR);
  await awake.reclaim(operationId);
  assert.deepEqual([shop.seen.length, await awake.balance()], [posts, balance(979)]);

  reply = { status: 307, headers: { Location: '/elsewhere' } };
  await refused(awake.payRequest(await ask()), 'redirect-refused');
  assert.ok(shop.seen.every(({ url }) => url.pathname === '/pay'));
});

test("an app's transport delivers, and its failure loses nothing", async (t) => {
  const { alice, bob } = await aliceAndBob(node, t);
  const parcels = [];
  const deliver = async (parcel) => {
    if (parcels.push(parcel) === 1) throw new Error(parcel.payload);
  };
  const payer = await alice.reload({ transports: [{ type: 'pigeon', deliver }] });
  const { request } = await bob.createPaymentRequest({
    amount: 5,
    transport: { type: 'pigeon', target: 'loft' },
  });
  await refused(payer.payRequest(request), 'network-error', /^The transport pigeon failed/);
  assert.equal((await payer.payRequest(request)).undelivered, undefined);
  assert.deepEqual([parcels[1].target, (await sends(payer)).length], ['loft', 1]);
  assert.equal((await bob.receive(parcels[1].payload)).amount, 5n);
});
