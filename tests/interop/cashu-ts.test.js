// Nutveil and cashu-ts side by side on real mints: one's auth, tokens and mnemonics in the other.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { openPeer, peerFiles } from './support/cashu-ts.js';
import { onEachMint } from './support/stage.js';
import { recordPosts } from './support/traffic.js';

const chrome = useChrome(peerFiles);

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
