// Real tabs, which share IndexedDB, Web Locks and a BroadcastChannel.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { audit, fund, sum } from '../../support/money.js';
import { devMint, eventually, logIn, protectedMint, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const chrome = useChrome();

test('M7: first-run tabs agree on one seed', async (t) => {
  const [mint, profile] = await Promise.all([devMint(t), chrome.profile(t)]);
  const tabs = await Promise.all([0, 1, 2].map(() => profile.wallet({ mint: mint.url })));
  const mnemonics = await Promise.all(tabs.map((tab) => tab.exportMnemonic()));
  assert.equal(new Set(mnemonics).size, 1);
  assert.equal(mnemonics[0].split(' ').length, 12);
  await Promise.all(tabs.map((tab) => fund(tab, mint, 7)));
  assert.deepEqual(
    await (await tabs[0].reload({ name: 'copy', mnemonic: mnemonics[0] })).restore({ gap: 50 }),
    balance(21),
  );
});

test('events for balance, operations and auth reach every tab, and history pages', async (t) => {
  const { mint, provider } = await protectedMint(t);
  const profile = await chrome.profile(t);
  const tabs = [await profile.wallet({ mint: mint.url }), await profile.wallet({ mint: mint.url })];
  for (const { page } of tabs) {
    await page.evaluate(() => {
      globalThis.heard = {};
      for (const name of ['balance', 'operation', 'auth'])
        wallet.on(name, (value) => Object.assign(heard, { [name]: value }));
      wallet.on('balance', () => Object.assign(heard, { afterRemoval: true }))();
    });
  }
  await logIn(tabs[0].auth, provider);
  await fund(tabs[0], mint, 30);
  const sent = await tabs[1].send(9);
  for (const { page } of tabs) {
    await eventually(async () =>
      assert.deepEqual(await page.evaluate(() => heard), {
        balance: balance(21),
        operation: sent,
        auth: 'ready',
      }),
    );
  }
  assert.deepEqual(await tabs[0].history({ limit: 1 }), [sent]);
  assert.deepEqual(
    (await tabs[0].history({ before: sent.id })).map(({ kind }) => kind),
    ['mint'],
  );
});

test('when a tab dies in mid-operation, another that is open takes over', async (t) => {
  const { mint, profile, wallet } = await setUp(chrome, t, { holding: [64] });
  const survivor = await profile.wallet({ mint: mint.url });
  const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
  await wallet.page.evaluate(() => void wallet.send(5));
  await hold.held();
  await wallet.page.close();
  await eventually(async () => assert.deepEqual(await survivor.balance(), balance(59)));
});

test('sends at once from one proof wait for each other’s change', async (t) => {
  const { mint, profile, wallet } = await setUp(chrome, t, { holding: [512], feePpk: 100 });
  const other = await profile.wallet(wallet.options);
  const sent = await Promise.all([wallet, other, wallet, other].map((tab) => tab.send(101)));
  assert.equal(sum(sent), 404n);
  await audit(wallet, mint);
  await refused(wallet.send(200), 'insufficient-funds', /needs 200 sat/);
  assert.equal((await wallet.history()).filter(({ kind }) => kind === 'send').length, 4);
});
