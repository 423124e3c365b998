// Lost replies, a shared seed, spent BATs and rotated keysets on real mints, and the BATs that each costs.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { refused } from '../support/scenes.js';
import { costing, fund, onEachMint, paidQuote, useUpChange } from './support/stage.js';
import { loseReply, recordPosts, spendNextBat } from './support/traffic.js';

const chrome = useChrome();

onEachMint(chrome, (stage) => {
  const tokenOf = async (t, amount) => (await (await stage.wallet(t, { funds: amount })).send(amount)).token;

  // Each prepares a wallet that holds 100, and returns the call to disturb and the balance that is then due.
  const requests = {
    async '/v1/mint/bolt11'(_t, wallet) {
      const { id } = await paidQuote(wallet, 25);
      return { call: () => wallet.mint(id), due: () => 125n };
    },
    async '/v1/swap'(t, wallet) {
      const token = await tokenOf(t, 25);
      return { call: () => wallet.receive(token), due: ({ fee }) => 125n - fee };
    },
    async '/v1/melt/bolt11'(_t, wallet) {
      const { id } = await wallet.createMeltQuote(await stage.mint.invoice(25));
      return { call: () => wallet.melt(id), due: ({ fee }) => 75n - fee };
    },
  };

  for (const [path, prepare] of Object.entries(requests)) {
    test(`the reply to ${path} is lost`, async (t) => {
      const wallet = await stage.wallet(t, { funds: 100 });
      const { call, due } = await prepare(t, wallet);
      const { ran } = await loseReply(wallet.page, path);
      const result = await costing(t, wallet, 3, call);
      assert.deepEqual([await ran, result.state], [200, 'done']);
      await stage.assertHolds(t, wallet, due(result));
    });

    test(`the page closes before the reply to ${path}`, async (t) => {
      let wallet = await stage.wallet(t, { funds: 100 });
      const { call, due } = await prepare(t, wallet);
      const { ran } = await loseReply(wallet.page, path, { hang: true });
      const cutShort = assert.rejects(call(), /context was destroyed/);
      assert.equal(await ran, 200);
      wallet = await wallet.reload();
      await cutShort;
      const [result] = await costing(t, wallet, 2, () => wallet.resume());
      assert.equal(result.state, 'done');
      await stage.assertHolds(t, wallet, due(result));
    });

    test(`another device with the seed has had the outputs for ${path} signed`, async (t) => {
      const wallet = await stage.wallet(t, { funds: 100 });
      const other = await stage.twin(t, wallet);
      await other.restore({ gap: 100 });
      // Enough outputs to cover those of a swap that may come before a melt.
      await fund(other, 1000);
      const { call, due } = await prepare(t, wallet);
      const result = await costing(t, wallet, 7, call);
      assert.equal(result.state, 'done');
      await stage.assertHolds(t, wallet, due(result) + 1000n);
    });

    test(`the BAT for ${path} is already spent`, async (t) => {
      const wallet = await stage.wallet(t, { funds: 100 });
      const { call, due } = await prepare(t, wallet);
      const spent = await spendNextBat(wallet.page, path, stage.mint);
      const result = await costing(t, wallet, 5, call);
      assert.deepEqual([spent, result.state], [[200, 400], 'done']);
      await stage.assertHolds(t, wallet, due(result));
    });
  }

  test('a pool that holds a spent BAT still opens a quote', async (t) => {
    const wallet = await stage.wallet(t);
    const [giver, taker] = [wallet.auth, await stage.auth(t)];
    const copy = await giver.bats.export(1);
    for (const { bats } of [giver, taker]) await bats.export(await bats.count());
    for (const holder of [giver, taker]) assert.equal(await holder.bats.import(copy), 1);
    const { method, path, body } = stage.mint.gateRoute;
    const spend = async (request) => (await globalThis.auth.fetch(request.path, request)).status;
    assert.equal(await taker.page.evaluate(spend, { method, path, body }), 200);

    const quotes = recordPosts(wallet.page, '/v1/mint/quote/bolt11');
    assert.equal((await fund(wallet, 8)).amount, 8n);
    assert.deepEqual(statuses(quotes), [400, 200]);
  });

  /** Two devices hold the same proofs and counter, and neither can send 7 without a swap. */
  async function devicesInStep(t) {
    const wallet = await stage.wallet(t, { funds: 200 });
    const receiver = await stage.wallet(t);
    const held = 200n - (await useUpChange(wallet, receiver, 7));
    const other = await stage.twin(t, wallet);
    await other.restore({ gap: 100 });
    return { wallet, other, receiver, held };
  }

  test('a proof that another device has spent goes, and the send succeeds', async (t) => {
    const { wallet, other, receiver, held } = await devicesInStep(t);
    // A refused swap moves that device's counter on, so the two swaps below share only their input.
    const token = await tokenOf(t, 25);
    await receiver.receive(token);
    await refused(other.receive(token), 'token-spent');
    const theirs = await other.send(7);
    await receiver.receive(theirs.token);

    const swaps = recordPosts(wallet.page, '/v1/swap');
    const sent = await costing(t, wallet, 3, () => wallet.send(7));
    assert.equal(swaps[0].status, 400);
    await receiver.receive(sent.token);
    await wallet.restore({ gap: 100 });
    await stage.assertHolds(t, wallet, held - 14n - theirs.fee - sent.fee);
  });

  test('two devices make the very same send', async (t) => {
    const { wallet, other, receiver, held } = await devicesInStep(t);
    const theirs = await other.send(7);
    await receiver.receive(theirs.token);
    const sent = await costing(t, wallet, 3, () => wallet.send(7));

    // cdk answers the second swap from its cache, which a wallet cannot tell from a success of its own.
    const isReplay = stage.name === 'cdk';
    assert.equal(sent.token === theirs.token, isReplay);
    if (!isReplay) await receiver.receive(sent.token);
    await wallet.restore({ gap: 100 });
    await stage.assertHolds(t, wallet, held - 7n - theirs.fee - (isReplay ? 0n : 7n + sent.fee));
  });

  // Last, since it changes the mint's fee.
  test('the keyset rotates to a higher fee under open wallets', async (t) => {
    const [minter, receiver, payer] = [
      await stage.wallet(t, { funds: 64 }),
      await stage.wallet(t, { funds: 1 }),
      await stage.wallet(t, { funds: 100 }),
    ];
    const oldToken = await tokenOf(t, 40);
    const [old] = await activeKeysets(stage.mint);
    await stage.mint.rotateKeyset(1000);
    const [current] = await activeKeysets(stage.mint);

    const mints = recordPosts(minter.page, '/v1/mint/bolt11');
    const quote = await paidQuote(minter, 500);
    await costing(t, minter, 5, () => minter.mint(quote.id));
    assert.deepEqual(keysetsOf(mints, 'outputs'), [[old], [current]]);

    const swaps = recordPosts(receiver.page, '/v1/swap');
    const first = await costing(t, receiver, 3, () => receiver.receive(oldToken));
    assert.deepEqual(keysetsOf(swaps.splice(0), 'outputs'), [[old], [current]]);

    const melt = await payer.createMeltQuote(await stage.mint.invoice(30));
    const paid = await costing(t, payer, 5, () => payer.melt(melt.id));
    await stage.assertHolds(t, payer, 70n - paid.fee);

    // The old 64 go before any new proof, and each new proof costs its receiver 1.
    const small = await minter.send(64);
    const second = await receiver.receive(small.token);
    assert.deepEqual(keysetsOf(swaps.splice(0), 'inputs'), [[old]]);
    const large = await minter.send(101, { includeFee: true });
    const third = await receiver.receive(large.token);
    assert.deepEqual(keysetsOf(swaps, 'inputs'), [[current]]);
    assert.deepEqual([third.amount, third.fee], [101n, BigInt(swaps[0].body.inputs.length)]);

    await stage.assertHolds(t, minter, 500n - small.fee - large.amount - large.fee);
    await stage.assertHolds(t, receiver, 1n + first.amount + second.amount + 101n);
  });
});

const statuses = (posts) => posts.map(({ status }) => status);

const keysetsOf = (posts, side) => posts.map(({ body }) => [...new Set(body[side].map(({ id }) => id))]);

async function activeKeysets(mint) {
  const { keysets } = await (await fetch(`${mint.url}/v1/keysets`)).json();
  return keysets.filter(({ active, unit }) => active && unit === 'sat').map(({ id }) => id);
}
