import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchProfile } from '../support/browser.js';
import { devMint, eventually, refused } from '../support/scenes.js';
import { useBlankSite, walletIn } from './support/blank-site.js';
import { host } from './support/host.js';
import { newFolder, writeFiles } from './support/project.js';

const site = useBlankSite();
const posts = async (mint) =>
  (await mint.log()).filter(({ method }) => method === 'POST').map(({ path }) => path);

/** A tab of a profile on disk, since Chrome keeps a private profile's storage in memory under other rules. */
async function tabWith(t, preferences) {
  const folder = newFolder();
  writeFiles(folder, { 'Default/Preferences': JSON.stringify(preferences) });
  const context = await launchProfile(folder);
  t.after(() => context.close());
  const { url } = await host(t, site.folder);
  const page = await context.newPage();
  await page.goto(url);
  const devtools = await context.newCDPSession(page);
  const setQuota = (quotaSize) => devtools.send('Storage.overrideQuotaForOrigin', { origin: url, quotaSize });
  return { page, setQuota };
}

test('L4: a browser set to block site data gives a named error before any request', async (t) => {
  const mint = await devMint(t);
  const { page } = await tabWith(t, { profile: { default_content_setting_values: { cookies: 2 } } });
  await refused(walletIn(page, { mint: mint.url }), 'storage-unavailable', /Allow this site to store data/);
  assert.deepEqual(await mint.log(), []);
});

test('L4: a sandboxed page gives a named error before any request', async (t) => {
  const headers = { 'Content-Security-Policy': 'sandbox allow-scripts', 'Access-Control-Allow-Origin': '*' };
  const [{ page }, mint] = await Promise.all([site.open(t, headers), devMint(t)]);
  await refused(walletIn(page, { mint: mint.url }), 'storage-unavailable');
  assert.deepEqual(await mint.log(), []);
});

test('L4: a new wallet in full storage gives a named error, and opens once there is room', async (t) => {
  const [{ page, setQuota }, mint] = await Promise.all([tabWith(t, {}), devMint(t)]);
  await setQuota(1);
  await refused(walletIn(page, { mint: mint.url }), 'storage-full');
  await setQuota(undefined);
  const wallet = await walletIn(page, { mint: mint.url });
  assert.deepEqual(await wallet.balance(), { available: 0n, pending: 0n });
});

/** Runs in the page. Tells whether a write to another database of the origin fails for lack of room. */
async function isFull() {
  const opening = indexedDB.open('probe');
  opening.onupgradeneeded = () => opening.result.createObjectStore('probe');
  await new Promise((resolve) => Object.assign(opening, { onsuccess: resolve, onerror: resolve }));
  if (opening.error) return true;
  const transaction = opening.result.transaction('probe', 'readwrite');
  transaction.objectStore('probe').put('value', 'key');
  await new Promise((resolve) => Object.assign(transaction, { oncomplete: resolve, onabort: resolve }));
  opening.result.close();
  return transaction.error?.name === 'QuotaExceededError';
}

test('L4: full storage stops every operation before money moves', async (t) => {
  const [{ page, setQuota }, mint] = await Promise.all([tabWith(t, {}), devMint(t, { autoPay: true })]);
  const wallet = await walletIn(page, { mint: mint.url, background: false });
  await wallet.mint((await wallet.createMintQuote(64)).id);
  const { token } = await wallet.send(3);
  const topUp = await wallet.createMintQuote(8);
  const payment = await wallet.createMeltQuote(await mint.invoice(10));

  await setQuota(1);
  // Chrome goes on with the room that it last saw for up to half a minute.
  await eventually(async () => assert.ok(await page.evaluate(isFull)), 120_000);
  await mint.clearLog();
  await refused(wallet.send(21), 'storage-full');
  await refused(wallet.receive(token), 'storage-full');
  await refused(wallet.mint(topUp.id), 'storage-full');
  await refused(wallet.melt(payment.id), 'storage-full');
  await refused(wallet.createMintQuote(8), 'storage-full');
  assert.deepEqual(await posts(mint), []);
  assert.deepEqual(await wallet.balance(), { available: 61n, pending: 0n });

  await setQuota(undefined);
  await wallet.receive(token);
  await wallet.mint(topUp.id);
  assert.deepEqual(await wallet.balance(), { available: 72n, pending: 0n });
});
