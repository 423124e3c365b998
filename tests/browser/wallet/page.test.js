// What a wallet needs from its page: the download of the core, its worker, and lasting storage.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { eventually, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const chrome = useChrome();

test('an existing wallet shows its balance, status and history without the core or the mint', async (t) => {
  const { mint, profile, wallet } = await setUp(chrome, t, { holding: [1, 4, 16] });
  await mint.fault({ path: '/v1/', kind: 'hang', times: Infinity });
  let download;
  await profile.context.route('**/core.wasm', (route) => {
    download = route;
  });
  const reopened = await wallet.reload({ background: true });
  assert.deepEqual(await reopened.balance(), balance(21));
  assert.deepEqual([await reopened.auth.status, (await reopened.history()).length], ['not-required', 1]);
  await eventually(() => download.continue());
  assert.equal((await reopened.send(5)).amount, 5n);
});

test('the browser is asked for persistent storage, and its answer is exposed', async (t) => {
  const { profile, wallet } = await setUp(chrome, t);
  assert.equal(await wallet.persisted, await wallet.page.evaluate(() => navigator.storage.persisted()));
  await profile.context.addInitScript(() => {
    navigator.storage.persist = async () => true;
  });
  assert.equal(await (await wallet.reload()).persisted, true);
});

test('without navigator.storage, as in WebKitGTK, the wallets work and are not persisted', async (t) => {
  const { mint, profile, wallet } = await setUp(chrome, t, { holding: [8] });
  await profile.context.addInitScript(() => delete Navigator.prototype.storage);
  const [one, all] = [await wallet.reload(), await profile.multi()];
  assert.equal(await one.page.evaluate(() => 'storage' in navigator), false);
  assert.deepEqual([await one.persisted, await all.persisted], [false, false]);
  assert.equal((await all.receive((await one.send(3)).token)).mint, mint.url);
});

test('close ends the worker, even with a call under way', async (t) => {
  const { mint, wallet } = await setUp(chrome, t, { holding: [64] });
  const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  const sending = refused(wallet.send(5), 'closed');
  await hold.held();
  assert.equal(wallet.page.workers().length, 1);
  await wallet.close();
  await sending;
  await eventually(() => assert.equal(wallet.page.workers().length, 0));
});
