import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hurry } from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { core } from '../../support/money.js';
import { eventually } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';

const chrome = useChrome();
const count = async (mint, wanted) => (await mint.log()).filter(wanted).length;
const isLook = ({ method, path }) => method === 'GET' && path.startsWith('/v1/mint/quote/');
const isUpgrade = ({ path }) => path === '/v1/ws';

test('each followed operation has a socket of its own, and polling goes on when that drops', async (t) => {
  const { mint, wallet } = await setUp(chrome, t, { websocket: true, wallet: { sockets: true } });
  const quotes = [await wallet.createMintQuote(5), await wallet.createMintQuote(7)];
  const [heard, polled] = quotes.map(({ id }) => wallet.mint(id));
  await eventually(async () => assert.equal(await count(mint, ({ method }) => method === 'WS'), 2));
  assert.equal(await count(mint, ({ status }) => status === 101), 2);
  await eventually(async () => assert.ok((await count(mint, isLook)) >= 4));
  await mint.pay(quotes[0].id);
  assert.equal((await heard).amount, 5n);
  await mint.dropSockets();
  await mint.pay(quotes[1].id);
  assert.equal((await polled).amount, 7n);
});

test('a mint that agrees to a subscription, and has no first notice, is polled seldom', async (t) => {
  const options = { profile: 'cdk', websocket: true, holding: [8], wallet: { sockets: true } };
  const { mint, wallet } = await setUp(chrome, t, options);
  const sent = await wallet.send(8);
  const waits = await hurry(wallet, 1);
  const watching = wallet.watch(sent.id);
  await eventually(async () => assert.ok((await waits()).includes(30_000)), 20_000);
  await mint.spend((await core.decodeToken(sent.token)).proofs);
  assert.equal((await watching).state, 'done');
});

test('a notice that comes before the mint has stored the change is followed by another look soon', async (t) => {
  const { mint, wallet } = await setUp(chrome, t, { websocket: true, wallet: { sockets: true } });
  const { id } = await wallet.createMintQuote(5);
  const path = `/v1/mint/quote/bolt11/${id}`;
  const unpaid = await (await fetch(mint.url + path)).text();
  const waits = await hurry(wallet, 1);
  const longWaits = async () => (await waits()).filter((ms) => ms === 30_000).length;
  const minted = wallet.mint(id);
  await eventually(async () => assert.equal(await longWaits(), 1));
  const stale = await mint.fault({ path, kind: 'reply', status: 200, body: unpaid });
  await mint.pay(id);
  assert.deepEqual([(await minted).amount, await stale.hits(), await longWaits()], [5n, 1, 1]);
});

test('no socket is opened unasked, or where it would need a BAT', async (t) => {
  for (const options of [{}, { wallet: { sockets: true }, blindAuth: true, blindRoutes: ['GET /v1/ws'] }]) {
    const { mint, wallet } = await setUp(chrome, t, { websocket: true, ...options });
    const { id } = await wallet.createMintQuote(5);
    const minted = wallet.mint(id);
    await eventually(async () => assert.ok((await count(mint, isLook)) >= 2));
    await mint.pay(id);
    await minted;
    assert.equal(await count(mint, isUpgrade), 0);
  }
});
