// Quotes that lapse, are forgotten or are priced oddly, and devices whose clock is wrong.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR, MINUTE } from '../../support/clock.js';
import {
  abortInFlight,
  bitsOf,
  entryOf,
  failPayments,
  MELT,
  pay,
  quoteFor,
  SWAP,
  whileHeld,
} from '../../support/mishaps.js';
import { audit, core, MNEMONIC, requestsTo } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

for (const profile of ['nutshell', 'cdk']) {
  test(`F4: the inputs for a melt quote that the mint has forgotten come back: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [...bitsOf(902), ...bitsOf(98)], profile });
    const assertReturned = async () => {
      const [last] = await wallet.history({ limit: 1 });
      assert.deepEqual([last.state, await wallet.balance()], ['failed', balance(1000)]);
    };

    const unsent = await quoteFor(wallet, mint, 900);
    await mint.forgetQuote(unsent.id);
    await assert.rejects(wallet.melt(unsent.id), { pending: false });
    await assertReturned();

    const lost = await quoteFor(wallet, mint, 900);
    const { release } = await abortInFlight(mint, MELT, (options) => wallet.melt(lost.id, options));
    await release({ drop: true });
    await mint.forgetQuote(lost.id);
    await wallet.resume();
    await assertReturned();

    const slow = await pay(wallet, mint, 900, 'pending');
    await mint.forgetQuote(slow.quoteId);
    assert.equal((await wallet.resume())[0].state, 'pending');
    await mint.settle(slow.request, 'failed');
    await wallet.resume();
    await assertReturned();
    await audit(wallet, mint);
  });

  test(`F4: a payment that succeeds after its quote is forgotten is shown as paid: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: bitsOf(1000), profile });
    const slow = await pay(wallet, mint, 900, 'pending');
    await mint.forgetQuote(slow.quoteId);
    await mint.settle(slow.request, 'paid');
    assert.equal((await wallet.resume())[0].state, 'done');
    assert.equal((await audit(wallet, mint)).available, 99n);
  });
}

for (const [when, background] of [
  ['before', false],
  ['after', false],
  ['after', true],
]) {
  const how = background ? 'in the background' : 'by resume';
  test(`F5: a page closed ${when} the preparing swap ran pays nothing once the quote has lapsed: ${how}`, async (t) => {
    let { mint, wallet } = await setUp(node, t, { holding: [1024], profile: 'nutshell' });
    const quote = await quoteFor(wallet, mint, 10);
    const { release } = await whileHeld(mint, SWAP, () => wallet.melt(quote.id), when);
    await wallet.page.close();
    await release({ drop: true });
    await clock.jump(HOUR + MINUTE);
    wallet = await wallet.reload({ background });
    await (background ? clock.pass(MINUTE) : wallet.resume());
    const [{ state, error }] = await wallet.history({ limit: 1 });
    assert.deepEqual([state, error?.code], ['failed', 'quote-expired']);
    await refused(wallet.melt(quote.id), 'quote-expired');
    assert.deepEqual(await requestsTo(mint, MELT), []);
    assert.equal((await audit(wallet, mint)).available, 1024n);
  });
}

test('F5: the dev mint pays a lapsed quote, as the real ones do', async (t) => {
  const { mint, wallet } = await setUp(node, t, { profile: 'nutshell' });
  const quote = await quoteFor(wallet, mint, 10);
  await clock.jump(2 * HOUR);
  const body = JSON.stringify({ quote: quote.id, inputs: await mint.issueToken({ amount: 12 }) });
  const headers = { 'Content-Type': 'application/json' };
  const reply = await fetch(mint.url + MELT, { method: 'POST', headers, body });
  assert.equal((await reply.json()).state, 'PAID');
});

for (const [way, error] of Object.entries({ fast: 2 * HOUR, slow: -2 * HOUR })) {
  for (const tellsTime of [true, false]) {
    const where = `two hours ${way}, at a mint that ${tellsTime ? 'tells' : 'does not tell'} its time`;

    async function wrongClock(t) {
      const { mint, profile, wallet } = await setUp(node, t, { holding: [64], profile: 'nutshell' });
      if (!tellsTime)
        await mint.fault({ path: '/v1/info', kind: 'patch', patch: { time: null }, times: Infinity });
      profile.setClockError(error);
      return { mint, wallet };
    }

    test(`F8: a quote lives for its lifetime on a clock ${where}`, async (t) => {
      const { mint, wallet } = await wrongClock(t);
      const topUp = await wallet.createMintQuote(100);
      const [prompt, late] = [await quoteFor(wallet, mint, 30), await quoteFor(wallet, mint, 20)];
      await clock.jump(50 * MINUTE);
      assert.equal((await wallet.resume())[0].waitingFor, 'payment');
      assert.equal((await wallet.melt(prompt.id)).state, 'done');
      await clock.jump(11 * MINUTE);
      await refused(wallet.melt(late.id), 'quote-expired');
      await refused(wallet.mint(topUp.id), 'quote-expired');
      for (const { expiresAt } of [topUp, prompt, late]) {
        const age = Date.now() + error - expiresAt;
        assert.ok(age > 0 && age < 2 * MINUTE, `it is shown to have expired ${age} ms ago`);
      }
    });
  }

  test(`F8: on a clock two hours ${way}, a quote that is paid while the page is closed is minted days later`, async (t) => {
    let { mint, profile, wallet } = await setUp(node, t);
    profile.setClockError(error);
    const seenLapsed = await wallet.createMintQuote(20);
    await clock.jump(HOUR + MINUTE);
    const fresh = await wallet.createMintQuote(100);
    await wallet.resume();
    await wallet.page.close();
    await Promise.all([mint.pay(seenLapsed.id), mint.pay(fresh.id)]);
    await clock.jump(2 * DAY);
    wallet = await wallet.reload({ background: true });
    await clock.pass(HOUR);
    assert.deepEqual(await wallet.balance(), balance(120));
  });
}

for (const [profile, amount] of Object.entries({ cdk: 100n, nutmix: 100n, nutshell: 101n })) {
  test(`F11: an invoice for 100.5 sat is paid at ${amount}: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [128], profile });
    const quote = await wallet.createMeltQuote(await mint.invoice(100_500, 'paid', 'msat'));
    const paid = await wallet.melt(quote.id);
    assert.deepEqual([quote.amount, paid.amount, paid.state], [amount, amount, 'done']);
    await audit(wallet, mint);
  });
}

test('F11: an overpaid cdk quote ends, though it stays PAID after issue', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { profile: 'cdk' });
  const [own, taken] = [await wallet.createMintQuote(100), await wallet.createMintQuote(7)];
  await Promise.all([mint.pay(own.id, 150), mint.pay(taken.id, 9)]);
  const minting = (options) => wallet.mint(own.id, options);
  await (await abortInFlight(mint, '/v1/mint/bolt11', minting, 'after')).release({ drop: true });
  // The reply is no longer cached.
  await clock.jump(2 * MINUTE);
  assert.equal((await wallet.resume({ id: own.operationId }))[0].state, 'done');
  assert.deepEqual(await wallet.balance(), balance(100));

  const twin = await profile.wallet({ mint: mint.url, mnemonic: MNEMONIC, name: 'twin', background: false });
  await twin.recoverQuote(taken.id);
  await wallet.resume();
  assert.notEqual((await entryOf(wallet, taken.operationId)).state, 'pending');
  assert.deepEqual(await wallet.resume(), []);
});

test('F11: a true token without DLEQ is accepted after 12 failed payments', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [262_144], profile: 'cdk' });
  // Each takes 17 counters for its change.
  await failPayments(wallet, mint, 12, 140_000);
  const proofs = (await mint.issueToken({ amount: 21 })).map(({ dleq: _, ...proof }) => proof);
  const received = await wallet.receive(await core.encodeToken({ mint: mint.url, unit: 'sat', proofs }));
  assert.deepEqual([received.state, received.amount], ['done', 21n]);
  await audit(wallet, mint);
});

test('a payment that Nutshell leaves stuck after a rotation is never called failed, and ties up only its inputs', async (t) => {
  let { mint, wallet } = await setUp(node, t, { holding: [64, 32], profile: 'nutshell' });
  const stuck = await pay(wallet, mint, 50, 'pending');
  await mint.rotateKeyset();
  await mint.settle(stuck.request, 'paid');
  wallet = await wallet.reload({ background: true });
  await clock.pass(HOUR);
  await refused(wallet.reclaim(stuck.id), 'operation-pending');
  assert.equal((await wallet.resume())[0].state, 'pending');
  assert.deepEqual(await wallet.balance(), balance(32, 64));
  assert.equal((await requestsTo(mint, MELT)).length, 1);
  assert.equal((await pay(wallet, mint, 20)).state, 'done');
});

test("a clock that is set while the mint's time is being read has it read again", async (t) => {
  const { mint, wallet, profile } = await setUp(node, t);
  const door = await mint.fault({ path: '/v1/info', kind: 'hold' });
  const first = wallet.createMintQuote(1);
  await door.held();
  profile.setClockError(3 * DAY);
  await door.release();
  await first;
  await clock.pass(MINUTE);
  assert.ok((await wallet.createMintQuote(2)).expiresAt > Date.now() + 3 * DAY);
});
