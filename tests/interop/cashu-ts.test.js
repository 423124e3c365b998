// Nutveil and cashu-ts side by side on real mints: one's auth, tokens, payment requests and mnemonics in the other.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { useChrome } from '../support/browser.js';
import { refused } from '../support/scenes.js';
import { openPeer, peerFiles } from './support/cashu-ts.js';
import { startInbox } from './support/inbox.js';
import { onEachMint } from './support/stage.js';
import { recordPosts } from './support/traffic.js';

const chrome = useChrome(peerFiles);

const KEY = '11'.repeat(32);
const PUBLIC_KEY = Buffer.from(secp256k1.getPublicKey(Buffer.from(KEY, 'hex'))).toString('hex');

/** Each encoding meets each lock and each transport. */
const REQUESTS = {
  'plain, in-band, as creqA': {},
  'plain, by POST, as creqb1': { isPosted: true, compact: true },
  'locked, in-band, as creqb1': { isLocked: true, compact: true },
  'locked, by POST, as creqA': { isLocked: true, isPosted: true },
};

onEachMint(chrome, (stage) => {
  const unusedMnemonic = async (t) => (await stage.wallet(t)).exportMnemonic();
  const peerWith = async (t, mnemonic) => openPeer(await stage.auth(t), mnemonic);

  test('cashu-ts mints and swaps through asAuthProvider, across a reload', async (t) => {
    const mnemonic = await unusedMnemonic(t);
    let auth = await stage.auth(t);
    const swaps = recordPosts(auth.page, '/v1/swap');
    assert.equal(await (await openPeer(auth, mnemonic)).mint(64), 64n);
    const bats = await auth.bats.count();
    assert.ok(bats <= 98);

    auth = await auth.reload();
    const peer = await openPeer(auth, mnemonic);
    assert.equal(await peer.receive(await peer.send(21)), 20n);
    assert.ok(swaps.length > 0 && swaps.every(({ status }) => status === 200));
    assert.equal(await auth.bats.count(), bats - swaps.length);
  });

  test('tokens pass both ways', async (t) => {
    const peer = await peerWith(t, await unusedMnemonic(t));
    const wallet = await stage.wallet(t, { funds: 100 });
    const ours = await wallet.send(40, { includeFee: true, memo: 'There' });
    assert.equal(await peer.receive(ours.token), 40n);

    const received = await wallet.receive(await peer.send(21, 'And back'));
    assert.deepEqual([received.amount + received.fee, received.memo], [21n, 'And back']);
    await stage.assertHolds(t, wallet, 100n - ours.amount - ours.fee + received.amount);
  });

  test('payment requests pass both ways', async (t) => {
    const peer = await peerWith(t, await unusedMnemonic(t));
    const wallet = await stage.wallet(t, { funds: 500 });
    const inbox = await startInbox(t);
    let available = 500n;

    for (const [name, { isLocked, isPosted, compact }] of Object.entries(REQUESTS)) {
      const post = isPosted && inbox.url;

      await t.test(`cashu-ts asks: ${name}`, async () => {
        const request = await peer.ask({ id: name, amount: 63, post, key: isLocked && PUBLIC_KEY, compact });
        const paid = await wallet.payRequest(request, { memo: 'There' });
        available -= paid.amount + paid.fee;
        assert.deepEqual([paid.requestId, paid.undelivered], [name, undefined]);
        assert.equal((await wallet.inspect(paid.token)).lock?.to[0], isLocked && PUBLIC_KEY);
        assert.deepEqual(await peer.settle(request, isPosted ? inbox.take() : paid.token, isLocked && KEY), {
          id: isPosted && name,
          memo: 'There',
          isSatisfied: true,
          amount: 63n,
        });
        assert.equal((await wallet.resume({ id: paid.id }))[0].state, 'done');
      });

      await t.test(`cashu-ts pays: ${name}`, async () => {
        const asked = await wallet.createPaymentRequest({ amount: 21, lock: isLocked, transport: post });
        async function payment() {
          const { due, token } = await peer.pay(compact ? asked.compact : asked.request, 'And back');
          assert.equal(due, 21n);
          return isPosted ? [inbox.take()] : [token, { id: asked.id }];
        }
        const settled = await wallet.settleRequest(...(await payment()));
        available += settled.amount;
        assert.deepEqual([settled.state, settled.requestId, settled.memo], ['done', asked.id, 'And back']);
        assert.ok(settled.amount >= 21n);
        await refused(wallet.settleRequest(...(await payment())), 'invalid-payment', /single use/);
      });
    }
    await stage.assertHolds(t, wallet, available);
  });

  test('a mnemonic used in cashu-ts restores here', async (t) => {
    const mnemonic = await unusedMnemonic(t);
    const peer = await peerWith(t, mnemonic);
    await peer.mint(300);
    await (await stage.wallet(t)).receive(await peer.send(45));
    const available = await peer.balance();
    assert.ok(available > 250n && available <= 255n);
    assert.deepEqual(await (await stage.wallet(t, { mnemonic })).restore(), { available, pending: 0n });
  });

  test('a mnemonic used here restores in cashu-ts', async (t) => {
    const wallet = await stage.wallet(t, { funds: 300 });
    await wallet.receive((await wallet.send(45)).token);
    await wallet.melt((await wallet.createMeltQuote(await stage.mint.invoice(100))).id);
    const { available } = await wallet.balance();
    assert.ok(available > 190n && available < 200n);
    assert.equal(await (await peerWith(t, await wallet.exportMnemonic())).restore(), available);
  });

  // Last, since it changes the mint's keysets.
  test('after a rotation, tokens pass both ways where cashu-ts takes the new keyset', async (t) => {
    const mnemonic = await unusedMnemonic(t);
    const old = await (await stage.wallet(t, { funds: 50 })).send(30);
    await stage.mint.rotateKeyset();
    const peer = await peerWith(t, mnemonic);
    // This release hashes a final expiry of 0 into the new keyset's id, and cashu-ts does not take that keyset.
    if (stage.name === 'nutshell') return assert.rejects(peer.receive(old.token), /No active keyset/);
    const amount = await peer.receive(old.token);
    const wallet = await stage.wallet(t);
    const received = await wallet.receive(await peer.send(20));
    assert.deepEqual([amount, received.amount + received.fee], [29n, 20n]);
    assert.equal(await peer.receive((await wallet.send(10, { includeFee: true })).token), 10n);
  });
});
