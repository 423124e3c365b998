// Cancelled and failed payments, dust and used BATs, on real mints that take 100 items a request.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { MELT, pay, quoteFor, SWAP } from '../support/mishaps.js';
import { refused } from '../support/scenes.js';
import { balance } from '../support/wallet-setup.js';
import { askAs, plant } from './support/direct.js';
import { abortHeld, holdNext } from './support/in-flight.js';
import { costing, fund, onEachMint } from './support/stage.js';
import { recordPosts } from './support/traffic.js';

const chrome = useChrome();

/** Nutshell 0.17 keeps its 1000, since its setting also caps the length of an invoice and a signature. */
const LIMITS = {
  nutshell: { MINT_MAX_REQUEST_LENGTH: 100 },
  cdk: { limits: { max_inputs: 100, max_outputs: 100 } },
};
const limited = (name) => ({ feePpk: 0, settings: LIMITS[name] });

/** Runs in the page. Aborts a payment `delay` milliseconds after its request leaves, and gives its id. */
async function abortSoon([quoteId, delay]) {
  const [controller, { fetch }] = [new AbortController(), globalThis];
  globalThis.fetch = (url, init) => {
    if (`${url}`.endsWith('/v1/melt/bolt11')) setTimeout(() => controller.abort(), delay);
    return fetch(url, init);
  };
  const { id, operationId } = await wallet
    .melt(quoteId, { signal: controller.signal })
    .catch((error) => error);
  globalThis.fetch = fetch;
  return id ?? operationId;
}

function define(stage) {
  const isPaid = async (wallet, quote) =>
    (await askAs(wallet, `/v1/melt/quote/bolt11/${quote.id}`)).state === 'PAID';

  test('F1: whichever request wins, history and balance say so', async (t) => {
    const wallet = await stage.wallet(t);
    await plant(wallet, Array(5).fill(512));
    await wallet.restore({ gap: 20 });

    const send = await abortHeld(wallet, SWAP, 'send', 100);
    assert.equal((await costing(t, wallet, 3, () => wallet.reclaim(send.id))).error?.code, 'cancelled');
    assert.equal((await send.land()).status, 400);

    const losing = await quoteFor(wallet, stage.mint, 400);
    const loser = await abortHeld(wallet, MELT, 'melt', losing.id);
    assert.equal((await costing(t, wallet, 3, () => wallet.reclaim(loser.id))).error?.code, 'cancelled');
    assert.deepEqual([(await loser.land()).status, await isPaid(wallet, losing)], [400, false]);

    const winner = await abortHeld(wallet, MELT, 'melt', (await quoteFor(wallet, stage.mint, 400)).id);
    const { held } = await holdNext(wallet.page, SWAP);
    const reclaiming = costing(t, wallet, 6, () => wallet.reclaim(winner.id));
    const swap = await held;
    assert.deepEqual([(await winner.land()).state, (await swap.land()).status], ['PAID', 400]);
    const won = await reclaiming;
    assert.equal(won.state, 'done');

    await wallet.page.unrouteAll();
    let [left, paid] = [2160n - won.fee, 0];
    for (const delay of [2, 10, 50]) {
      const quote = await quoteFor(wallet, stage.mint, 400);
      const id = await wallet.page.evaluate(abortSoon, [quote.id, delay]);
      // It is refused while Lightning has the payment, and once that has ended.
      await wallet
        .reclaim(id)
        .catch(({ code }) => assert.match(code, /^(operation-pending|invalid-argument)$/));
      const { state, fee } = await wallet.watch(id);
      assert.equal(state, (await isPaid(wallet, quote)) ? 'done' : 'failed');
      if (state === 'done') [left, paid] = [left - 400n - fee, paid + 1];
    }
    t.diagnostic(`Of 3 payments aborted within 50 ms, ${paid} were paid`);
    await stage.assertHolds(t, wallet, left);
  });

  test('F3: 110 are paid from 120 one-sat proofs, and restored', async (t) => {
    if (!LIMITS[stage.name]) return t.skip('this mint cannot have so low a limit');
    const wallet = await stage.wallet(t);
    for (const counter of [0, 60]) await plant(wallet, Array(60).fill(1), counter);
    assert.deepEqual(await wallet.restore({ gap: 150 }), balance(120));
    const paid = await pay(wallet, stage.mint, 110);
    assert.equal(paid.state, 'done');
    await stage.assertHolds(t, wallet, 10n - paid.fee);
  });

  test('F6, F11: two used BATs do not make a token spent, and a fraction of a sat is paid', async (t) => {
    const [sender, wallet] = [await stage.wallet(t, { funds: 200 }), await stage.wallet(t)];
    const { url, gateRoute } = stage.mint;
    const spendings = [];
    await wallet.page.route(`**${SWAP}`, async (route) => {
      const bat = route.request().headers()['blind-auth'];
      const headers = { 'content-type': 'application/json', 'blind-auth': bat };
      if (bat && spendings.length < 2)
        spendings.push((await fetch(url + gateRoute.path, { ...gateRoute, headers })).status);
      await route.continue();
    });
    const { token } = await sender.send(200);
    // Nutshell's code may be the request's own, so there a call gives up sooner.
    const received = await wallet.receive(token).catch(({ code }) => {
      assert.notEqual(code, 'token-spent');
      return wallet.receive(token);
    });
    assert.deepEqual([received.amount, spendings], [200n, [200, 200]]);

    const paid = await pay(wallet, stage.mint, 100.5);
    assert.deepEqual([paid.state, paid.amount], ['done', stage.name === 'cdk' ? 100n : 101n]);
    assert.deepEqual(await wallet.balance(), balance(200n - paid.amount - paid.fee));
  });

  test('F7, F11: after failed payments in a row the mint signs their outputs for another request', async (t) => {
    const wallet = await stage.wallet(t, { funds: 131_072 });
    const { token } = await wallet.send(21, { dleq: false });
    const melts = recordPosts(wallet.page, MELT);
    const sent = (posts) => posts.flatMap(({ body }) => body.outputs.map(({ B_ }) => B_));
    for (let failures = 0; new Set(sent(melts)).size === sent(melts).length; failures++) {
      assert.ok(failures < 40, 'no output was used again');
      await refused(pay(wallet, stage.mint, 100_000, 'failed'), 'payment-failed');
    }
    const failed = sent(melts.splice(0));
    const paid = await pay(wallet, stage.mint, 100_000);
    assert.deepEqual([paid.state, melts.length, failed.includes(sent(melts)[0])], ['done', 1, true]);
    assert.equal((await wallet.receive(token)).amount, 21n);
    await fund(wallet, 50_000);

    const expected = balance(81_072n - paid.fee);
    assert.deepEqual(await wallet.balance(), expected);
    assert.deepEqual(await (await stage.twin(t, wallet)).restore({ gap: 300 }), expected);
  });
}

onEachMint(chrome, define, limited);
