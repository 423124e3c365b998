import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44';
import { finalizeEvent, generateSecretKey, getPublicKey } from 'nostr-tools/pure';
import { fetchMints as fetchMintsOf, nostrTransport } from 'nutveil/nostr';
import { DAY } from '../../support/clock.js';
import { fund, MNEMONIC } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { networkOf, nostrIn, startRelay } from '../../support/relay.js';
import { devMint, refused } from '../../support/scenes.js';
import { now, SEED } from './messages.js';

const node = useNode();
const KEY = createHash('sha256').update(SEED).update('cashu-mint-backup').digest();
const SECRET = getConversationKey(KEY, getPublicKey(KEY));
const [A, B] = ['https://a.example', 'https://b.example'];
const urlsOf = ({ mints }) => mints.map(({ url }) => url);
const sorted = (...mints) => mints.map((mint) => mint.url ?? mint).sort();
const heldBy = (relay) => JSON.parse(decrypt(relay.events()[0].content, SECRET));

/** As cashu.me writes it. */
function backupOf(mints, { timestamp = now(), key = KEY, name = 'mint-list' } = {}) {
  const content = encrypt(JSON.stringify({ mints, timestamp }), SECRET);
  const tags = [
    ['d', name],
    ['client', 'cashu.me'],
  ];
  return finalizeEvent({ kind: 30078, created_at: timestamp, tags, content }, key);
}

async function device(t, relays, ...mints) {
  const profile = await node.profile(t);
  const all = await profile.multi({ mnemonic: MNEMONIC, background: false });
  for (const { url } of mints) await all.addMint(url);
  return { profile, all, ...nostrIn(all, relays) };
}

test('the mnemonic alone restores every mint and unit, and the payments sent to the lost device', async (t) => {
  const [one, two, relay] = await Promise.all([
    devMint(t),
    devMint(t, { units: ['sat', 'usd'] }),
    startRelay(t, { auth: true }),
  ]);
  const lost = await device(t, [relay], one);
  await fund(await lost.all.wallet(one.url), one, 100);
  await fund(await lost.all.addMint(two.url, { unit: 'usd' }), two, 30);
  await lost.backUpMints();
  const inbox = await lost.openInbox();
  const ask = (amount, lock) => lost.all.createPaymentRequest({ amount, lock, transport: inbox.transport });
  const [early, ...late] = [await ask(1), await ask(2), await ask(4, true), await ask(8, true)];
  const transports = [nostrTransport(networkOf([relay]))];
  const payer = await (await node.profile(t)).wallet({ mint: one.url, transports, background: false });
  await fund(payer, one, 64);
  await payer.payRequest(early.request);
  await inbox.check();
  await lost.all.page.close();
  for (const { request } of late) await payer.payRequest(request);
  await Promise.all([one.clearLog(), two.clearLog()]);

  const { all, fetchMints, openInbox } = await device(t, [relay]);
  const { mints, skipped } = await fetchMints();
  assert.deepEqual([skipped, await all.mints(), await one.log(), await two.log()], [[], [], [], []]);
  for (const { url, units } of mints) for (const unit of units) await all.addMint(url, { unit });
  await all.restore({ gap: 50 });
  const left = await (await openInbox()).check();
  assert.deepEqual(
    left.map(({ error }) => error.code),
    ['token-spent'],
  );
  const held = async ({ url }) => (await (await all.wallet(url)).balance()).available;
  assert.deepEqual([await held(one), await held(two)], [115n, 30n]);
});

test("a backup goes both ways with cashu.me's, and a new device erases nothing", async (t) => {
  const [mint, relay] = await Promise.all([devMint(t), startRelay(t)]);
  await relay.publish(backupOf([`${A}/`, 'http://192.0.2.1:3338']));
  const fresh = await device(t, [relay]);
  assert.deepEqual(await fresh.fetchMints(), { mints: [{ url: A, units: ['sat'] }], skipped: [] });
  assert.deepEqual(urlsOf(await fresh.backUpMints()), [A]);

  const profile = await node.profile(t);
  profile.setClockError(-DAY);
  const { backUpMints } = nostrIn(await profile.wallet({ mint: mint.url, mnemonic: MNEMONIC }), [relay]);
  assert.deepEqual(urlsOf(await backUpMints()), sorted(A, mint));
  const [event] = relay.events();
  assert.deepEqual([event.kind, event.pubkey, event.tags], [30078, getPublicKey(KEY), [['d', 'mint-list']]]);
  const { mints, timestamp } = heldBy(relay);
  assert.deepEqual([mints, timestamp], [sorted(A, mint, 'http://192.0.2.1:3338'), event.created_at]);
  await backUpMints();
  assert.deepEqual(relay.events(), [event]);
});

const answering =
  (event) =>
  ([type, id], reply) =>
    type === 'REQ' && reply('EVENT', id, event);
const UNREADABLE = {
  'is silent': ['timeout', ([type]) => type === 'REQ'],
  'refuses to be read': [
    'relay-refused',
    ([type, id], reply) => type === 'REQ' && !reply('CLOSED', id, 'blocked'),
  ],
  'hangs up': ['network-error', (_, __, socket) => !socket.terminate()],
  'alters the list': ['invalid-reply', answering({ ...backupOf([A]), content: backupOf([B]).content })],
  "gives another key's list": ['invalid-reply', answering(backupOf([B], { key: generateSecretKey() }))],
  'gives other data of the key': ['invalid-reply', answering(backupOf([B], { name: 'other' }))],
  'holds an unknown form': ['invalid-reply', answering(backupOf({ [B]: true }))],
};
for (const [name, [code, tamper]] of Object.entries(UNREADABLE)) {
  test(`a relay that ${name} is neither believed nor written to`, async (t) => {
    const [mint, bad, good] = await Promise.all([devMint(t), startRelay(t), startRelay(t)]);
    await bad.publish(backupOf([A]));
    bad.tamper = tamper;
    const { all, backUpMints, fetchMints } = await device(t, [bad, good], mint);
    await refused(nostrIn(all, [bad]).fetchMints(), code);
    await refused(nostrIn(all, [bad]).backUpMints(), code);
    const backup = await backUpMints();
    assert.deepEqual(
      backup.skipped.map(({ relay, error }) => [relay, error.code]),
      [[bad.url, code]],
    );
    assert.deepEqual([urlsOf(backup), bad.log.filter(([type]) => type === 'EVENT')], [[mint.url], []]);

    // Its older list still counts.
    bad.tamper = undefined;
    assert.deepEqual(urlsOf(await fetchMints()), sorted(A, mint));
    await backUpMints();
    assert.deepEqual([heldBy(bad).mints, heldBy(good).mints], [sorted(A, mint), sorted(A, mint)]);
  });
}

test('a backup fails if the relay refuses it, or says yes and keeps nothing', async (t) => {
  const [mint, relay] = await Promise.all([devMint(t), startRelay(t)]);
  const { backUpMints } = await device(t, [relay], mint);
  for (const [isAccepted, message] of [
    [false, /no room/],
    [true, /not kept/],
  ]) {
    relay.tamper = ([type, { id }], reply) =>
      type === 'EVENT' && !reply('OK', id, isAccepted, 'error: no room');
    await refused(backUpMints(), 'relay-refused', message);
  }
  await refused(backUpMints({ signal: AbortSignal.abort() }), 'aborted');
});

test('a removal outlasts a relay with an older list, until a device that has the mint backs up', async (t) => {
  const [kept, gone, stale, fresh] = await Promise.all([
    devMint(t),
    devMint(t),
    startRelay(t),
    startRelay(t),
  ]);
  const { all, backUpMints, fetchMints } = await device(t, [stale, fresh], kept, gone);
  await backUpMints();
  await refused(backUpMints({ remove: [gone.url] }), 'invalid-argument', /removeMint/);
  await all.removeMint(gone.url);
  assert.deepEqual(urlsOf(await backUpMints()), sorted(kept, gone));
  stale.isDown = true;
  await backUpMints({ remove: [`${gone.url}/`] });
  stale.isDown = false;
  assert.deepEqual([urlsOf(await fetchMints()), heldBy(stale).mints], [[kept.url], sorted(kept, gone)]);

  await (await device(t, [stale, fresh], gone)).backUpMints();
  assert.deepEqual(urlsOf(await fetchMints()), sorted(kept, gone));
});

test('a list that would be too long is refused, not cut', async (t) => {
  const [mint, relay] = await Promise.all([devMint(t), startRelay(t)]);
  const many = Array.from({ length: 1000 }, (_, i) => `https://${'m'.repeat(25)}-${i}.example`);
  await relay.publish(backupOf(many));
  const { backUpMints, fetchMints } = await device(t, [relay], mint);
  await refused(backUpMints(), 'limit-exceeded');
  assert.equal((await fetchMints()).mints.length, 1000);
  assert.equal((await backUpMints({ remove: many.slice(1) })).mints.length, 2);
});

test('a MintAuth is not taken for a wallet', async (t) => {
  const [mint, relay, profile] = await Promise.all([devMint(t), startRelay(t), node.profile(t)]);
  const auth = await profile.auth({ mint: mint.url });
  await refused(
    fetchMintsOf(auth.itself, { relays: [relay.url] }),
    'invalid-argument',
    /must be an open Wallet/,
  );
});
