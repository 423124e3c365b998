import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { decodePaymentRequest } from '@cashu/cashu-ts';
import { decode } from 'nostr-tools/nip19';
import { getPublicKey } from 'nostr-tools/pure';
import { nostrTransport, openInbox } from 'nutveil/nostr';
import { clock, DAY, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { dump, fund, MNEMONIC, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { networkOf, nostrIn, startRelay } from '../../support/relay.js';
import { devMint, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';
import { giftWrap, INBOX_KEY, payloadFrom } from './messages.js';

const node = useNode();
const holds = (wallet, amount, limit) =>
  eventually(async () => assert.equal((await wallet.balance()).available, BigInt(amount)), limit);
const codesOf = (payments) => payments.map(({ state, error }) => `${state} ${error?.code}`).sort();

/** `pay` makes a request, and publishes its payment as cashu.me would. */
async function payee(t, { relay: relayOptions, ...options } = {}) {
  const [relay, scene] = await Promise.all([startRelay(t, relayOptions), setUp(node, t, options)]);
  const inbox = await nostrIn(scene.wallet, [relay]).openInbox();
  const { target, type, tags } = inbox.transport;
  const ask = (amount) => scene.wallet.createPaymentRequest({ amount, transport: { type, target, tags } });
  const send = (text, age) => relay.publish(giftWrap(target, text, age));
  const pay = async (amount, age) => send(await payloadFrom(scene.mint, amount, (await ask(amount)).id), age);
  const reopen = async (wallet, relays = [relay]) => {
    const again = await wallet.reload();
    return [again, await nostrIn(again, relays).openInbox()];
  };
  await clock.pass(SECOND);
  return { ...scene, relay, inbox, target, ask, send, pay, reopen };
}

test('one wallet pays the request of another, in both encodings and with a lock', async (t) => {
  const { mint, wallet, relay, inbox } = await payee(t, { relay: { auth: true } });
  const transports = [nostrTransport(networkOf([relay]))];
  const payer = await (await node.profile(t)).multi({ transports, background: false });
  const atMint = await payer.addMint(mint.url);
  await fund(atMint, mint, 64);
  const plain = await wallet.createPaymentRequest({ amount: 5, transport: inbox.transport });
  const locked = await wallet.createPaymentRequest({ amount: 16, lock: true, transport: inbox.transport });
  const [{ type, target, tags }] = decodePaymentRequest(plain.request).transport;
  assert.deepEqual([type, tags], ['nostr', [['n', '17']]]);
  assert.deepEqual(decode(target).data, { pubkey: getPublicKey(INBOX_KEY), relays: [relay.url] });

  await payer.pay(await payer.previewPay(plain.request));
  await atMint.payRequest(locked.compact);
  await holds(wallet, 21);
  assert.deepEqual(
    (await wallet.history()).map(({ requestId }) => requestId),
    [locked.id, plain.id],
  );
  await clock.pass(SECOND);
  assert.deepEqual([await inbox.unsettled(), inbox.refusals, inbox.errors], [[], [], []]);
});

test('backdated payments arrive live, after a closed page, and after an outage', async (t) => {
  const { mint, wallet, relay, inbox, ask, send, pay, reopen } = await payee(t);
  await pay(1, 172_799);
  await holds(wallet, 1);

  relay.isDown = true;
  await pay(2, 172_799);
  await refused(inbox.check(), 'network-error');
  await clock.pass(HOUR);
  assert.equal(inbox.errors[0].code, 'network-error');
  relay.isDown = false;
  await holds(wallet, 3, 6 * MINUTE);

  const { id } = await ask(4);
  await wallet.page.close();
  await send(await payloadFrom(mint, 4, id), 172_799);
  await send('A newer message.');
  await clock.pass(5 * DAY);
  await holds((await reopen(wallet))[0], 7);
});

test('what is dated earlier than NIP-59 allows is found by check, and by the weekly reading', async (t) => {
  const { mint, wallet, send, reopen } = await payee(t);
  await wallet.page.close();
  await send('A newer message.');
  await send(await payloadFrom(mint, 1), 30 * 86_400);
  const [second, inbox] = await reopen(wallet);
  await clock.pass(MINUTE);
  await holds(second, 0);
  await inbox.check();
  assert.equal((await second.balance()).available, 1n);

  await second.page.close();
  await send(await payloadFrom(mint, 2), 30 * 86_400);
  await clock.pass(8 * DAY);
  await holds((await reopen(second))[0], 3);
});

test('a relay that hides messages from strangers without saying so is signed in to', async (t) => {
  const { mint, wallet, relay, send, reopen } = await payee(t, { relay: { auth: true } });
  relay.tamper = ([type, id], reply, socket) =>
    type === 'REQ' && !relay.isSignedIn(socket) && !reply('EOSE', id);
  await wallet.page.close();
  await send(await payloadFrom(mint, 2), 60);
  const [again] = await reopen(wallet);
  await holds(again, 2);
  await send(await payloadFrom(mint, 4), 60);
  await holds(again, 6);
});

test('a new device that opens its inbox before it restores loses nothing', async (t) => {
  const { mint, wallet, relay, ask, send } = await payee(t);
  for (let i = 0; i < 6; i++) await fund(wallet, mint, 63);
  const { id } = await ask(8);
  await wallet.page.close();
  await send(await payloadFrom(mint, 8, id));
  const all = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
  const inbox = await nostrIn(all, [relay]).openInbox();
  assert.deepEqual(codesOf(await inbox.check()), ['refused unknown-mint']);
  const restored = await all.addMint(mint.url);
  assert.deepEqual(await inbox.check(), []);
  await all.restore({ gap: 200 });
  await holds(restored, 6 * 63 + 8);
});

test('a clock that was ahead hides no payment', async (t) => {
  const { mint, wallet, profile, send, reopen } = await payee(t);
  profile.setClockError(6 * DAY);
  const [second] = await reopen(wallet);
  await clock.pass(SECOND);
  await second.page.close();
  profile.setClockError(0);
  await send('A newer message.');
  await send(await payloadFrom(mint, 2), 60);
  await holds((await reopen(second))[0], 2);
});

test("a payment is found behind more messages than a relay's page holds", async (t) => {
  const { mint, wallet, relay, send, reopen } = await payee(t);
  await wallet.page.close();
  relay.store.maxLimit = 3;
  await send(await payloadFrom(mint, 8), 1000);
  for (let i = 0; i < 12; i++) await send('Hello', 100 * (i % 3));
  const [again, inbox] = await reopen(wallet);
  await holds(again, 8);
  assert.deepEqual([await inbox.check(), inbox.refusals], [[], []]);
});

test('a message seen again, at another relay, in a new wrap or by another tab, asks the mint nothing', async (t) => {
  const { mint, profile, wallet, relay, target, ask, send, reopen } = await payee(t);
  const other = await startRelay(t);
  const tab = await profile.wallet({ mint: mint.url, background: false });
  const tabsInbox = await nostrIn(tab, [relay]).openInbox();
  const good = await payloadFrom(mint, 8, (await ask(8)).id);
  const spent = await payloadFrom(mint, 4, (await ask(4)).id);
  await mint.spend(JSON.parse(spent).proofs);
  await send(good);
  await send(spent);
  await eventually(() => assert.deepEqual(codesOf(tabsInbox.refusals), ['refused token-spent']));
  assert.equal((await requestsTo(mint, '/v1/swap')).length, 2);

  for (const text of [good, spent, `${good} `]) await other.publish(giftWrap(target, text));
  const again = await wallet.reload();
  await clock.pass(MINUTE);
  await mint.clearLog();
  const inbox = await nostrIn(again, [relay, other]).openInbox();
  assert.deepEqual(codesOf(await inbox.check()), ['refused token-spent']);
  await clock.pass(HOUR);
  assert.deepEqual(await mint.log(), []);
  await holds((await reopen(again))[0], 8);
});

test('a refused payment is reported with its payload at each open, until it is dismissed', async (t) => {
  const { mint, wallet, relay, inbox, ask, send, reopen } = await payee(t);
  const { id } = await ask(8);
  const tooLittle = await payloadFrom(mint, 4, id);
  const texts = [
    tooLittle,
    await payloadFrom(mint, 8, id),
    await payloadFrom(mint, 16, id),
    '{"proofs":[',
    'Hi',
  ];
  for (const text of texts) await send(text);
  const expected = ['refused invalid-payment', 'refused invalid-payment', 'refused invalid-token'];
  await eventually(() => assert.deepEqual(codesOf(inbox.refusals), expected));
  assert.deepEqual(
    inbox.refusals.map(({ payload }) => payload).sort(),
    [texts[0], texts[2], texts[3]].sort(),
  );

  const [again, second] = await reopen(wallet, [await startRelay(t)]);
  await eventually(() => assert.deepEqual(codesOf(second.refusals), expected));
  const payment = second.refusals.find(({ payload }) => payload === tooLittle);
  assert.equal(payment.mint, mint.url);
  await again.receive(payment.payload);
  await second.dismiss(payment.id);
  const [last, third] = await reopen(again, [relay]);
  assert.deepEqual(codesOf(await third.check()), expected.slice(1));
  await holds(last, 12);
});

for (const background of [false, true]) {
  test(`a payment outlasts a mint that is down, a reload and a relay that forgets: background ${background}`, async (t) => {
    const { mint, wallet, relay, inbox, pay, reopen } = await payee(t, { wallet: { background } });
    await mint.fault({ path: '/v1/', kind: 'reply', status: 503, times: Infinity });
    await pay(8);
    await clock.pass(10 * MINUTE);
    assert.deepEqual(codesOf(await inbox.unsettled()), ['waiting mint-unavailable']);
    relay.store.byAddress.clear();
    const [again, second] = await reopen(wallet);
    await mint.clearFaults();
    await clock.pass(20 * MINUTE);
    await holds(again, 8);
    assert.deepEqual([await second.unsettled(), second.refusals, inbox.refusals], [[], [], []]);
    assert.equal((await again.history()).length, 1);
  });
}

for (const fault of [
  { status: 429 },
  { kind: 'html' },
  { status: 404 },
  { status: 403 },
  { kind: 'reset' },
]) {
  test(`a payment is tried again after ${JSON.stringify(fault)} in place of a new keyset`, async (t) => {
    const { mint, wallet, inbox, pay } = await payee(t);
    await mint.rotateKeyset();
    await mint.fault({ path: '/v1/', kind: 'reply', times: Infinity, ...fault });
    await pay(8);
    await clock.pass(5 * MINUTE);
    await mint.clearFaults();
    await holds(wallet, 8, 20 * MINUTE);
    assert.deepEqual(inbox.refusals, []);
  });
}

test("a proxy's refusal of the swap is tried again, and reported if it lasts", async (t) => {
  const { mint, wallet, inbox, pay } = await payee(t);
  const block = (times) => mint.fault({ path: '/v1/swap', kind: 'html', status: 403, times });
  await block(7);
  await pay(8);
  await holds(wallet, 8, HOUR);
  assert.deepEqual(inbox.refusals, []);
  const fault = await block(Infinity);
  await pay(4);
  await eventually(() => assert.deepEqual(codesOf(inbox.refusals), ['refused mint-refused']), HOUR);
  assert.equal(await fault.hits(), 8);
});

test('a bad payment does not spoil the one that follows it', async (t) => {
  const [mint, relay] = await Promise.all([devMint(t), startRelay(t)]);
  const all = await (await node.profile(t)).multi({ background: false });
  const wallet = await all.addMint(mint.url);
  const inbox = await nostrIn(all, [relay]).openInbox();
  const { id } = await all.createPaymentRequest({ amount: 8, transport: inbox.transport });
  const send = (text) => relay.publish(giftWrap(inbox.transport.target, text));
  const good = JSON.parse(await payloadFrom(mint, 8, id));
  const [{ dleq: _, ...proof }] = good.proofs;
  const spoilt = [
    { unit: 'gold' },
    { mint: 'ftp://nowhere' },
    { proofs: [{ ...proof, id: '00ffffffffffffff' }] },
    { proofs: [{ ...proof, secret: 'forged' }] },
    { proofs: [{ ...proof, amount: 16 }] },
    { proofs: [{ ...proof, C: `02${'f'.repeat(64)}` }] },
    { proofs: [proof, proof] },
    { proofs: [] },
  ];
  for (const change of spoilt) await send(JSON.stringify({ ...good, ...change }));
  assert.deepEqual(
    (await inbox.check()).map(({ state }) => state),
    spoilt.map(() => 'refused'),
  );
  await send(JSON.stringify(good));
  await holds(wallet, 8);
  await mint.rotateKeyset();
  await send(await payloadFrom(mint, 4));
  await holds(wallet, 12);
});

test('with no room for more payments of one mint, those of another pass, and the rest come later', async (t) => {
  const [full, free, relay, profile] = await Promise.all([
    devMint(t),
    devMint(t),
    startRelay(t),
    node.profile(t),
  ]);
  const all = await profile.multi({ background: false });
  const [atFull, atFree] = [await all.addMint(full.url), await all.addMint(free.url)];
  const inbox = await nostrIn(all, [relay]).openInbox();
  relay.isDown = true;
  await clock.pass(SECOND);
  const ref = createHash('sha256').update(`nutveil/ref/${full.url}`).digest('hex').slice(0, 24);
  const fill = (value) =>
    profile
      .database()
      .commit(
        new Map(Array.from({ length: 500 }, (_, i) => [`nostr/waiting/${ref}.${i}`, value])),
        new Map(),
      );
  await fill('{}');
  await relay.publish(giftWrap(inbox.transport.target, await payloadFrom(full, 8)));
  await relay.publish(giftWrap(inbox.transport.target, await payloadFrom(free, 4), 1000));
  relay.isDown = false;
  await holds(atFree, 4);
  await eventually(() => assert.match(inbox.errors.at(-1).message, /500 payments/));
  await holds(atFull, 0);
  await fill(undefined);
  await holds(atFull, 8, 6 * MINUTE);
});

test('a page that dies during the swap loses nothing, and reports no refusal', async (t) => {
  const { mint, wallet, pay, reopen } = await payee(t);
  const fault = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  await pay(8);
  await fault.held();
  await wallet.page.close();
  await fault.release({ drop: true });
  const [again, inbox] = await reopen(wallet);
  assert.deepEqual([await inbox.check(), inbox.refusals], [[], []]);
  await holds(again, 8);
});

test('a payment waits for a login', async (t) => {
  const [{ mint, provider }, relay, profile] = await Promise.all([
    protectedMint(t),
    startRelay(t),
    node.profile(t),
  ]);
  const wallet = await profile.wallet({ mint: mint.url, background: false });
  const inbox = await nostrIn(wallet, [relay]).openInbox();
  const { id } = await wallet.createPaymentRequest({ amount: 8, transport: inbox.transport });
  await relay.publish(giftWrap(inbox.transport.target, await payloadFrom(mint, 8, id)));
  await clock.pass(HOUR);
  assert.deepEqual(codesOf(await inbox.unsettled()), ['waiting login-required']);
  await logIn(wallet.auth, provider);
  await holds(wallet, 8, 20 * MINUTE);
  assert.deepEqual(
    (await wallet.history()).map(({ requestId }) => requestId),
    [id],
  );
});

test('a message that could not be stored is read again', async (t) => {
  const { wallet, profile, mint, inbox, send } = await payee(t);
  const full = t.mock.method(profile.database(), 'commit', () => Promise.reject(new Error('full')));
  await send(await tokenFrom(mint, 8), 100_000);
  await send('A newer message.');
  await clock.pass(MINUTE);
  assert.ok(inbox.errors.length > 0);
  full.mock.restore();
  await holds(wallet, 8, 6 * MINUTE);
});

test("a relay cannot hide another's payment by sending its id first, or stop the inbox with junk", async (t) => {
  const { mint, wallet, relay, target, reopen } = await payee(t);
  const liar = await startRelay(t);
  await wallet.page.close();
  const wrap = giftWrap(target, await payloadFrom(mint, 8));
  await relay.publish(wrap);
  const junk = [
    { ...wrap, content: 'x' },
    { ...wrap, content: 'x'.repeat(300_000) },
    { ...wrap, tags: 1 },
    null,
    7,
  ];
  liar.tamper = ([type, id], reply) => {
    for (const event of type === 'REQ' ? junk : []) reply('EVENT', id, event);
  };
  relay.isDown = true;
  const [again, inbox] = await reopen(wallet, [liar, relay]);
  assert.deepEqual(await inbox.check(), []);
  relay.isDown = false;
  await holds(again, 8);
  assert.ok(inbox.errors.some(({ code }) => code === 'limit-exceeded'));
});

test('a relay with pages without end is given up on, and a connection that has gone deaf is replaced', async (t) => {
  const { wallet, relay, inbox, target, pay } = await payee(t);
  const wrap = { ...giftWrap(target, 'Hi'), content: '', pubkey: 'f'.repeat(64) };
  relay.tamper = ([type, id, { until = 1e9 } = {}], reply) =>
    type === 'REQ' && reply('EVENT', id, { ...wrap, created_at: until - 1 });
  await refused(inbox.check(), 'limit-exceeded', /pages/);

  let deaf;
  relay.tamper = (_, __, socket) => {
    deaf ??= Object.assign(socket, { send() {} });
  };
  await eventually(() => assert.ok(deaf), 2 * MINUTE);
  await pay(8);
  await holds(wallet, 8, 3 * MINUTE);
});

test('a flood of bad payments is bounded, and pushes out no refused one and keeps out no good one', async (t) => {
  const { mint, wallet, profile, inbox, ask, send, pay } = await payee(t);
  await send(await payloadFrom(mint, 4, (await ask(8)).id));
  await eventually(() => assert.equal(inbox.refusals.length, 1));
  const record = (i) => JSON.stringify({ id: `${i}`, state: 'refused', payload: 'cashuA' });
  const flood = Array.from({ length: 499 }, (_, i) => [`nostr/refused/${i}`, record(i)]);
  await profile.database().commit(new Map(flood), new Map());
  await send('cashuA, one more');
  await pay(8);
  await holds(wallet, 8);
  await eventually(() => assert.equal(inbox.refusals[1]?.payload, 'cashuA, one more'));
  await clock.pass(SECOND);
  const kept = await inbox.unsettled();
  assert.deepEqual([kept.length, kept.some(({ id }) => id === inbox.refusals[0].id)], [500, true]);
});

test('an unknown mint is not contacted until it is added, and a mint that hangs holds up no other', async (t) => {
  const [slow, quick, stranger, relay] = await Promise.all([
    devMint(t),
    devMint(t),
    devMint(t),
    startRelay(t),
  ]);
  const all = await (await node.profile(t)).multi({ background: false });
  const [, atQuick] = [await all.addMint(slow.url), await all.addMint(quick.url)];
  const inbox = await nostrIn(all, [relay]).openInbox();
  const { id } = await all.createPaymentRequest({ singleUse: false, transport: inbox.transport });
  const send = async (mint, named) =>
    relay.publish(giftWrap(inbox.transport.target, await payloadFrom(mint, 8, named)));
  await send(stranger);
  await eventually(() => assert.deepEqual(codesOf(inbox.refusals), ['refused unknown-mint']));
  assert.deepEqual([inbox.refusals[0].mint, await stranger.log()], [stranger.url, []]);
  await holds(await all.addMint(stranger.url), 8);

  const fault = await slow.fault({ path: '/v1/swap', kind: 'hold' });
  const arrived = new Promise((resolve) =>
    atQuick.on('balance', ({ available }) => available && resolve(available)),
  );
  await send(slow, id);
  await fault.held();
  await send(quick, id);
  assert.equal(await arrived, 8n);
  await fault.release();
  assert.deepEqual(await inbox.check(), []);
});

test('wallets of two mints on one database each take their own payment', async (t) => {
  const { profile, relay, inbox, send } = await payee(t);
  const second = await devMint(t);
  await send(await payloadFrom(second, 8));
  await eventually(() => assert.deepEqual(codesOf(inbox.refusals), ['refused wrong-mint']));
  relay.store.byAddress.clear();
  const other = await profile.wallet({ mint: second.url, background: false });
  await nostrIn(other, [relay]).openInbox();
  await holds(other, 8);
});

test('a password seals what waits, and closing the wallet hangs up', async (t) => {
  const { mint, wallet, relay, inbox, ask, send } = await payee(t, { wallet: { password: 'sesame' } });
  const payload = await payloadFrom(mint, 4, (await ask(8)).id);
  await send(payload);
  await eventually(() => assert.equal(inbox.refusals.length, 1));
  const stored = JSON.stringify(await dump(wallet.page));
  assert.ok(stored.includes('nostr/refused/') && !stored.includes(JSON.parse(payload).proofs[0].secret));

  await refused(openInbox(wallet.itself, networkOf([relay])), 'invalid-argument', /onRefused/);
  await refused(openInbox({ mnemonic: MNEMONIC }, networkOf([relay])), 'invalid-argument', /Wallet/);
  await wallet.close();
  await eventually(() => assert.equal(relay.connections(), 0));
  await refused(inbox.check(), 'closed');
  assert.deepEqual(inbox.errors, []);
});
