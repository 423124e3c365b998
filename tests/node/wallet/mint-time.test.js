// The device's clock is right in all of these. It is the mint's time that misleads.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { fund } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';

const node = useNode();
const seconds = (ms = 0) => Math.floor((Date.now() + ms) / 1000);
const infoTime = (mint, time) =>
  mint.fault({ path: '/v1/info', kind: 'patch', patch: { time }, times: Infinity });

test('an info that a cache keeps does not let a lapsed quote be paid', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await infoTime(mint, seconds());
  const quote = await wallet.createMeltQuote(await mint.invoice(40));
  await clock.jump(DAY);
  await refused(wallet.melt(quote.id), 'quote-expired');
});

test('one old invoice at a mint without a time does not bring expired ecash back', async (t) => {
  const { mint, wallet: first } = await setUp(node, t, { profile: 'cdk' });
  await infoTime(mint, null);
  await mint.rotateKeyset({ finalExpiry: seconds(HOUR) });
  const wallet = await first.reload({ name: 'other' });
  await fund(wallet, mint, 64);
  await clock.jump(DAY);
  assert.equal((await wallet.balance()).available, 0n);
  // Some mints give a melt quote the expiry of its invoice.
  await mint.fault({ path: '/v1/melt/quote', kind: 'patch', patch: { expiry: seconds(-30 * DAY) } });
  await wallet.createMeltQuote(await mint.invoice(40)).catch(() => {});
  const { available } = await wallet.balance();
  const sent = await wallet.send(64).catch((error) => error);
  assert.deepEqual({ available, hasToken: !!sent.token }, { available: 0n, hasToken: false });
});

test('an info that is down for a while does not stop payments', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({ path: '/v1/info', kind: 'reply', status: 503, times: Infinity });
  assert.equal((await wallet.melt((await wallet.createMeltQuote(await mint.invoice(40))).id)).state, 'done');
});
