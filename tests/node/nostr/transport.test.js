import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PaymentRequest } from '@cashu/cashu-ts';
import { nprofileEncode, npubEncode } from 'nostr-tools/nip19';
import { finalizeEvent, generateSecretKey, getPublicKey, verifyEvent } from 'nostr-tools/pure';
import { nostrTransport } from 'nutveil/nostr';
import { clock, HOUR } from '../../support/clock.js';
import { useNode } from '../../support/node.js';
import { networkOf, startRelay } from '../../support/relay.js';
import { refused } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';
import { now, openWrap } from './messages.js';

const node = useNode();
const key = generateSecretKey();
const pubkey = getPublicKey(key);
const profileAt = (relays) => nprofileEncode({ pubkey, relays: relays.map((relay) => relay.url ?? relay) });
const requestTo = (target, id = 'abcd1234') =>
  new PaymentRequest([{ type: 'nostr', target, tags: [['n', '17']] }], id, 8, 'sat').toEncodedRequest();
const payer = (t, own, options) =>
  setUp(node, t, {
    holding: [8, 8, 8],
    wallet: { transports: [nostrTransport(networkOf(own))], ...options },
  });
const deliver = (transport, parcel) =>
  transport.deliver({ tags: [], payload: '{}', signal: new AbortController().signal, ...parcel });

test("a payment reaches each of the payee's relays as cashu.me reads it, from keys used once", async (t) => {
  const [own, ...theirs] = await Promise.all([startRelay(t), startRelay(t), startRelay(t, { auth: true })]);
  const { mint, wallet } = await payer(t, [own]);
  for (const id of ['one', 'two'])
    assert.ok(!(await wallet.payRequest(requestTo(profileAt(theirs), id))).undelivered);
  assert.deepEqual(own.log, []);
  assert.deepEqual(theirs[0].events(), theirs[1].events());

  const wraps = theirs[0].events();
  const [first, second] = wraps.map((wrap) => openWrap(wrap, key));
  assert.deepEqual([wraps[0].kind, first.seal.kind, first.rumor.kind], [1059, 13, 14]);
  assert.deepEqual([wraps[0].tags, first.rumor.pubkey], [[['p', pubkey]], first.seal.pubkey]);
  assert.ok(verifyEvent(first.seal));
  assert.equal(new Set([...wraps, first.seal, second.seal].map((event) => event.pubkey)).size, 4);
  const { proofs, ...rest } = JSON.parse(first.rumor.content);
  assert.deepEqual(rest, { id: 'one', mint: mint.url, unit: 'sat' });
  assert.deepEqual([proofs[0].amount, await mint.proofStates(proofs)], [8, ['UNSPENT']]);
});

const MISHAPS = {
  'is down': ['network-error', undefined],
  refuses: ['relay-refused', ([, { id }], reply) => reply('OK', id, false, 'blocked: pay first')],
  'is silent': ['timeout', () => {}],
  'accepts another event': ['timeout', (_, reply) => reply('OK', '0'.repeat(64), true, '')],
  'answers "false" as text': ['relay-refused', ([, { id }], reply) => reply('OK', id, 'false')],
  'talks nonsense': ['timeout', (_, __, socket) => socket.send('null') ?? socket.send(Buffer.alloc(9))],
};
for (const [name, [code, answer]] of Object.entries(MISHAPS)) {
  test(`a relay that ${name} leaves the payment undelivered, unless another takes it`, async (t) => {
    const [bad, good] = await Promise.all([startRelay(t), startRelay(t)]);
    bad.isDown = !answer;
    bad.tamper = (...args) => answer(...args) ?? true;
    const { wallet } = await payer(t, [good]);
    const { operationId, pending } = await refused(wallet.payRequest(requestTo(profileAt([bad]))), code);
    assert.deepEqual([pending, (await wallet.history())[0].undelivered], [true, true]);
    await wallet.reclaim(operationId);
    assert.equal((await wallet.balance()).available, 24n);

    assert.ok(!(await wallet.payRequest(requestTo(profileAt([bad, good])))).undelivered);
    assert.equal(good.events().length, 1);
  });
}

test('a relay that says yes and keeps nothing does not stop the others from getting the payment', async (t) => {
  const [liar, slow] = await Promise.all([startRelay(t), startRelay(t, { auth: true })]);
  liar.tamper = ([, { id }], reply) => reply('OK', id, true, '') ?? true;
  const { wallet } = await payer(t, [slow]);
  await wallet.payRequest(requestTo(profileAt([liar, slow])));
  assert.deepEqual([liar.events().length, slow.events().length], [0, 1]);
});

test('the wallet delivers the payment by itself once the relay is back', async (t) => {
  const relay = await startRelay(t);
  const { wallet } = await payer(t, [relay], { background: true });
  relay.isDown = true;
  await refused(wallet.payRequest(requestTo(profileAt([relay]))), 'network-error');
  relay.isDown = false;
  await clock.pass(HOUR);
  assert.deepEqual([relay.events().length, !!(await wallet.history())[0].undelivered], [1, false]);
});

test('a payee without relays in its request is looked up, by its own signed list', async (t) => {
  const [own, theirs, forgers] = await Promise.all([startRelay(t), startRelay(t), startRelay(t)]);
  const transport = nostrTransport(networkOf([own]));
  await refused(deliver(transport, { target: npubEncode(pubkey) }), 'invalid-request', /no relay/);
  const listOf = ({ url }, created_at) =>
    finalizeEvent({ kind: 10050, created_at, tags: [['relay', url]], content: '' }, key);
  await own.publish(listOf(theirs, now()));
  const forged = { ...listOf(theirs, now() + 1), tags: [['relay', forgers.url]] };
  own.tamper = ([type, id], reply) => type === 'REQ' && reply('EVENT', id, forged);
  await deliver(transport, { target: profileAt([]) });
  assert.deepEqual([theirs.events().length, forgers.events().length], [1, 0]);
});

test('a request gets at most eight relays dialled, and none that is plain or local', async () => {
  const dialledFor = async (own, named) => {
    const dialled = [];
    // It opens no connection.
    function WebSocket(url) {
      dialled.push(url);
      throw new Error('offline');
    }
    await assert.rejects(deliver(nostrTransport({ relays: [own], WebSocket }), { target: profileAt(named) }));
    return dialled;
  };
  const local = ['ws://127.0.0.1:1', 'wss://localhost', 'wss://a.localhost', 'wss://[::1]'];
  const unfit =
    `ws://relay.example https://relay.example wss://me:pw@relay.example wss://localhost. wss://0.0.0.0
    wss://[::ffff:127.0.0.1] wss://192.0.2.1 wss://printer wss://printer.local nonsense`.split(/\s+/);
  assert.deepEqual(await dialledFor('wss://own.example', [...local, ...unfit, 'wss://2130706433']), []);
  assert.deepEqual(await dialledFor('ws://127.0.0.1:2', [...local, ...unfit]), local);
  const many = Array.from({ length: 20 }, (_, i) => `wss://r${i}.example`);
  assert.deepEqual(await dialledFor('wss://own.example', ['wss://R0.example/', ...many]), many.slice(0, 8));
});

test('bad options and targets are named, and the longest payment stays readable by older wallets', async (t) => {
  const relay = await startRelay(t);
  const network = networkOf([relay]);
  const open = async (options) => nostrTransport({ ...network, ...options });
  await refused(open({ relays: [] }), 'invalid-argument', /1 to 8/);
  await refused(open({ relays: 'wss://relay.example' }), 'invalid-argument', /array/);
  await refused(open({ relays: ['ws://relay.example'] }), 'invalid-url', /wss/);
  await refused(open({ WebSocket: null }), 'invalid-argument', /'ws'/);

  const [transport, target] = [await open(), profileAt([relay])];
  await refused(deliver(transport, { target: 'nprofile1' }), 'invalid-request', /nprofile/);
  const offCurve = nprofileEncode({ pubkey: 'f'.repeat(64), relays: [relay.url] });
  await refused(deliver(transport, { target: offCurve }), 'invalid-request', /curve/);
  await refused(deliver(transport, { target, tags: [['n', '04']] }), 'unsupported', /NIP-17/);
  await refused(deliver(transport, { target, payload: 'x'.repeat(40_700) }), 'limit-exceeded');
  assert.deepEqual(relay.log, []);
  await deliver(transport, { target, payload: 'x'.repeat(40_650) });
  assert.ok(JSON.stringify(openWrap(relay.events()[0], key).seal).length <= 65_535);
});
