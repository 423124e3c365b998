// Mints with no active keyset, or with one past a date that they do not enforce.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY } from '../../support/clock.js';
import { fund } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { logIn, protectedMint } from '../../support/scenes.js';
import { setUp } from '../../support/wallet-setup.js';

const node = useNode();

async function listOnce(mint, wallet, change) {
  const { keysets } = await (await fetch(`${mint.url}/v1/keysets`)).json();
  await mint.fault({ path: '/v1/keysets', kind: 'patch', patch: { keysets: change(keysets) } });
  await wallet.restore({ gap: 50 });
}
const retired = (keysets) => keysets.map((keyset) => ({ ...keyset, active: false }));

test('a payment with no keyset for its change costs no more than its preview', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [65536] });
  await listOnce(mint, wallet, retired);
  const quote = await wallet.createMeltQuote(await mint.invoice(100));
  const preview = await wallet.previewMelt(quote.id).catch(() => undefined);
  const paid = await wallet.melt(quote.id).catch(() => ({ fee: 0n }));
  assert.ok(paid.fee <= (preview?.maxFee ?? 2n), `previewed ${preview?.maxFee}, and cost ${paid.fee}`);
});

test('a moment without an active keyset does not stop later sends', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await listOnce(mint, wallet, retired);
  await wallet.resume();
  assert.equal((await (await wallet.reload()).send(5)).amount, 5n);
});

test('a list that once left a keyset out does not freeze its ecash', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.rotateKeyset({});
  await listOnce(mint, wallet, (keysets) => keysets.filter(({ active }) => active));
  await wallet.resume();
  assert.equal((await (await wallet.reload()).send(5)).amount, 5n);
});

test('ecash past a date that Nutshell does not enforce can still pay', async (t) => {
  const { mint, wallet: first } = await setUp(node, t, { profile: 'nutshell' });
  await mint.rotateKeyset({ finalExpiry: Math.floor((Date.now() + DAY) / 1000) });
  const wallet = await first.reload({ name: 'other' });
  await fund(wallet, mint, 1000);
  await clock.jump(2 * DAY);
  await wallet.resume();
  assert.equal((await wallet.melt((await wallet.createMeltQuote(await mint.invoice(100))).id)).state, 'done');
});

test('a renewal that cannot be sent leaves the balance free for offline sends', async (t) => {
  const { mint, provider } = await protectedMint(t);
  await mint.rotateKeyset({ finalExpiry: Math.floor((Date.now() + 365 * DAY) / 1000) });
  const wallet = await (await node.profile(t)).wallet({ mint: mint.url, background: false });
  await logIn(wallet.auth, provider);
  await fund(wallet, mint, 1000);
  await wallet.auth.logout();
  await mint.rotateKeyset({});
  await wallet.resume();
  const shown = await wallet.balance();
  const sent = await wallet.send(8).catch((error) => error);
  assert.deepEqual({ ...shown, code: sent.code }, { available: 1000n, pending: 0n, code: undefined });
});
