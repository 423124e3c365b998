// Safari closes a background tab's IndexedDB connection, and tells it nothing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { whileHeld } from '../../support/mishaps.js';
import { audit } from '../../support/money.js';
import { devMint } from '../../support/scenes.js';

const chrome = useChrome();

/** Runs in the page. `drop()` closes its connections, and gives their number. */
function keepConnections() {
  const connections = [];
  const { open } = IDBFactory.prototype;
  IDBFactory.prototype.open = function (...args) {
    const opening = open.apply(this, args);
    opening.addEventListener('success', () => connections.push(opening.result));
    return opening;
  };
  globalThis.drop = () => connections.splice(0).map((connection) => connection.close()).length;
}

/** Runs in the page. The connection goes in the middle of the next transaction that stores a proof. */
function dropWhileStoring() {
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    const request = put.call(this, value, key);
    if (key.includes('/proof/')) {
      IDBObjectStore.prototype.put = put;
      globalThis.droppedWhileStoring = globalThis.drop();
      this.transaction.abort();
    }
    return request;
  };
}

test('F14: mint goes on when the connection is dropped while it waits, asks and stores', async (t) => {
  const [mint, profile] = await Promise.all([devMint(t), chrome.profile(t)]);
  await profile.context.addInitScript(keepConnections);
  const wallet = await profile.wallet({ mint: mint.url, background: false });
  const drop = async () => assert.equal(await wallet.page.evaluate(() => globalThis.drop()), 1);
  const quote = await wallet.createMintQuote(100);

  const looking = await whileHeld(mint, '/v1/mint/quote/bolt11/', () => wallet.mint(quote.id), 'after');
  await drop();
  await mint.pay(quote.id);
  const minting = await whileHeld(mint, '/v1/mint/bolt11', () => looking.release().then(() => looking.call));
  await drop();
  await wallet.page.evaluate(dropWhileStoring);
  await minting.release();

  assert.equal((await minting.call).state, 'done');
  assert.equal(await wallet.page.evaluate(() => globalThis.droppedWhileStoring), 1);
  assert.equal((await audit(wallet, mint)).available, 100n);
});
