// Minting several quotes at once (NUT-29), and hearing of changes on a WebSocket (NUT-17).
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { eventually, refused } from '../support/scenes.js';
import { costing, onCdk, onEachMint, paidQuote, useStages } from './support/stage.js';
import { loseReply, recordPosts, recordSockets, seemUnpaidOnce } from './support/traffic.js';

const chrome = useChrome();

const BATCH = '/v1/mint/bolt11/batch';
const openSocket = (name) => (name === 'cdk' ? { settings: { auth: { websocket_auth: 'none' } } } : {});
const noticesOf = (socket) => socket.received.flatMap(({ params }) => params?.payload ?? []);

async function paidQuotes(wallet, amounts) {
  const ids = [];
  for (const amount of amounts) ids.push((await paidQuote(wallet, amount)).id);
  return ids;
}

async function mintAfterWaiting(wallet, amount, options) {
  const { id } = await wallet.createMintQuote(amount, options);
  await seemUnpaidOnce(wallet.page, id);
  assert.equal((await wallet.mint(id)).state, 'done');
  return id;
}

onEachMint(
  chrome,
  (stage) => {
    if (stage.name === 'nutshell-legacy') {
      test('mintBatch is unsupported, and the quote can still be minted', async (t) => {
        const wallet = await stage.wallet(t);
        const ids = await paidQuotes(wallet, [5]);
        await refused(wallet.mintBatch(ids), 'unsupported', /NUT-29/);
        assert.equal((await wallet.mint(ids[0])).amount, 5n);
      });
    } else {
      test('mintBatch mints locked quotes in one request, also when its reply is lost', async (t) => {
        const wallet = await stage.wallet(t);
        const batches = recordPosts(wallet.page, BATCH);
        const outcomes = async (ids) =>
          (await wallet.mintBatch(ids)).map(({ state, amount }) => `${state} ${amount}`);
        const ids = await paidQuotes(wallet, [5, 20, 100]);
        assert.deepEqual(await costing(t, wallet, 2, () => outcomes(ids)), ['done 5', 'done 20', 'done 100']);
        assert.deepEqual(
          batches.map(({ body, status }) => [body.quotes, body.signatures.length, status]),
          [[ids, 3, 200]],
        );

        const { ran } = await loseReply(wallet.page, BATCH);
        const more = [ids[0], ...(await paidQuotes(wallet, [7, 8]))];
        assert.deepEqual([await outcomes(more), await ran], [['done 5', 'done 7', 'done 8'], 200]);
        await stage.assertHolds(t, wallet, 140n);
      });
    }

    test('a socket tells of a paid quote and of a redeemed token, and is closed again', async (t) => {
      const [wallet, receiver] = [await stage.wallet(t, { sockets: true }), await stage.wallet(t)];
      const sockets = recordSockets(wallet.page);
      const id = await mintAfterWaiting(wallet, 50);
      const { kind, filters } = sockets[0].sent[0].params;
      assert.deepEqual([kind, filters], ['bolt11_mint_quote', [id]]);

      const sent = await wallet.send(21);
      const watching = wallet.watch(sent.id);
      await eventually(() => assert.equal(sockets[1].received[0].result.status, 'OK'));
      await receiver.receive(sent.token);
      assert.equal((await watching).state, 'done');
      assert.ok(noticesOf(sockets[1]).some(({ state }) => state !== 'UNSPENT'));
      assert.equal(noticesOf(sockets[1])[0].state === 'UNSPENT', stage.name !== 'cdk');
      assert.equal(noticesOf(sockets[0])[0].quote, id);
      await eventually(() => assert.ok(sockets.length === 2 && sockets.every(({ isClosed }) => isClosed())));
    });

    if (stage.name !== 'cdk') return;
    for (const method of ['bolt12', 'onchain']) {
      test(`a socket tells of a further payment by ${method}`, async (t) => {
        const [wallet, payer] = [
          await stage.wallet(t, { sockets: true }),
          await stage.wallet(t, { funds: 100 }),
        ];
        const { id, request } = await wallet.createMintQuote(undefined, { method });
        const first = await wallet.mint(id);
        const sockets = recordSockets(wallet.page);
        const minting = wallet.mint(id);
        await eventually(() => assert.equal(noticesOf(sockets[0])[0].amount_paid, Number(first.amount)));
        await payer.melt((await payer.createMeltQuote(request, { amount: 30 })).id);
        assert.equal((await minting).amount, 30n);
        assert.equal(noticesOf(sockets[0]).at(-1).amount_paid, Number(first.amount) + 30);
      });
    }
  },
  openSocket,
);

onCdk('cdk with a protected socket', () => {
  const [stage] = useStages(chrome, ['cdk']);

  test('the wallet polls, and opens none', async (t) => {
    const wallet = await stage.wallet(t, { sockets: true });
    const sockets = recordSockets(wallet.page);
    await mintAfterWaiting(wallet, 50);
    assert.deepEqual(sockets, []);
  });
});
