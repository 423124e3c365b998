// What a user does when nothing goes wrong, on real mints.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { mainJob, refused } from '../support/scenes.js';
import { costing, fund, onEachMint, paidQuote, useUpChange } from './support/stage.js';
import { recordPosts } from './support/traffic.js';

const chrome = useChrome();

onEachMint(chrome, (stage) => {
  test('the main job', async (t) => {
    const wallet = await mainJob(await chrome.profile(t), stage.mint, stage.provider);
    assert.ok((await wallet.auth.info).version.endsWith(`/${stage.mint.version}`));
    assert.deepEqual(await (await stage.twin(t, wallet)).restore(), { available: 100n, pending: 0n });
  });

  test('a top-up takes several batches, and an empty pool fills itself', async (t) => {
    const auth = await stage.auth(t, { poolSize: 150 });
    assert.equal(await auth.bats.count(), 200);

    const wallet = await stage.wallet(t, { auth: { poolSize: 1, refillDelay: false } });
    const topUps = recordPosts(wallet.page, '/v1/auth/blind/mint');
    assert.equal((await fund(wallet, 5)).amount, 5n);
    assert.ok(topUps.length > 0 && topUps.every(({ status }) => status === 200));
  });

  test('a locked quote mints, and the message format that worked is remembered', async (t) => {
    let wallet = await stage.wallet(t);
    const mints = recordPosts(wallet.page, '/v1/mint/bolt11');
    const statuses = () => mints.splice(0).map(({ status }) => status);
    const quote = await paidQuote(wallet, 10);
    await costing(t, wallet, 3, () => wallet.mint(quote.id));
    assert.match(mints[0].body.signature, /^[0-9a-f]{128}$/);
    assert.deepEqual(statuses(), stage.name === 'nutshell-legacy' ? [400, 200] : [200]);

    wallet = await wallet.reload();
    await fund(wallet, 20);
    assert.deepEqual(statuses(), [200]);
    await stage.assertHolds(t, wallet, 30n);
  });

  test('only the mnemonic that locked a quote recovers it, and only once', async (t) => {
    const lost = await stage.wallet(t);
    await lost.createMintQuote(1);
    const quote = await paidQuote(lost, 42);
    await refused((await stage.wallet(t)).recoverQuote(quote.id, { gap: 50 }), 'quote-key-not-found');

    const found = await stage.twin(t, lost);
    assert.equal((await found.recoverQuote(quote.id)).amount, 42n);
    await refused(lost.mint(quote.id), 'quote-issued');
    await stage.assertHolds(t, found, 42n);
  });

  test('an exact send, a swapped send, and one that includes the fee', async (t) => {
    const sender = await stage.wallet(t, { funds: 200 });
    const receiver = await stage.wallet(t);

    const exact = await costing(t, sender, 0, () => sender.send(1, { memo: 'Crumb' }));
    assert.equal(exact.fee, 0n);
    await refused(receiver.receive(exact.token), 'fee-exceeds-amount');

    const given = await useUpChange(sender, await stage.wallet(t), 7);
    const swapped = await costing(t, sender, 1, () => sender.send(7));
    assert.ok(swapped.fee > 0n);
    const first = await costing(t, receiver, 1, () => receiver.receive(swapped.token));
    assert.deepEqual([first.amount + first.fee, first.fee > 0n], [swapped.amount, true]);

    const padded = await sender.send(37, { includeFee: true, memo: 'Café' });
    const second = await receiver.receive(padded.token);
    assert.deepEqual([second.amount, second.memo], [37n, 'Café']);

    const states = new Map((await sender.resume()).map(({ id, state }) => [id, state]));
    assert.deepEqual(
      [exact, swapped, padded].map(({ id }) => states.get(id)),
      ['pending', 'done', 'done'],
    );

    await stage.assertHolds(t, receiver, first.amount + 37n);
    const left = 199n - given - swapped.amount - swapped.fee - padded.amount - padded.fee;
    assert.deepEqual(await sender.balance(), { available: left, pending: 0n });
    // The token that nobody redeemed still belongs to the sender's mnemonic.
    assert.equal((await (await stage.twin(t, sender)).restore({ gap: 100 })).available, left + 1n);
  });

  test('a reclaimed token is spent for its receiver, and a redeemed one for its sender', async (t) => {
    const sender = await stage.wallet(t, { funds: 100 });
    const receiver = await stage.wallet(t);

    const early = await sender.send(20);
    const back = await costing(t, sender, 1, () => sender.reclaim(early.id));
    assert.equal(back.amount + back.fee, 20n);
    await costing(t, receiver, 2, () => refused(receiver.receive(early.token), 'token-spent'));
    await costing(t, receiver, 0, () => refused(receiver.receive(early.token), 'token-spent'));

    const late = await sender.send(30);
    const received = await receiver.receive(late.token);
    await costing(t, sender, 2, () => refused(sender.reclaim(late.id), 'token-spent'));

    assert.deepEqual([await sender.resume(), await receiver.resume()], [[], []]);
    await stage.assertHolds(t, sender, 70n - early.fee - back.fee - late.fee);
    await stage.assertHolds(t, receiver, received.amount);
  });
});
