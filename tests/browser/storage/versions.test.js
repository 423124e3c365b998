// Every release must open the databases in tests/fixtures, whole. Never regenerate or edit one:
// a new format gets a new file beside them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { openIn, useChrome } from '../../support/browser.js';
import { core, dump, MNEMONIC, sum } from '../../support/money.js';
import { listen } from '../../support/process.js';
import { devMint, refused } from '../../support/scenes.js';

const chrome = useChrome();

/** Writes the database with the browser's own API, as the release that made the fixture left it. */
function load(page, { version, objectStore, records }) {
  return page.evaluate(
    ([version, objectStore, records]) =>
      new Promise((resolve, reject) => {
        const opening = indexedDB.open('nutveil', version);
        opening.onupgradeneeded = () => {
          const store = opening.result.createObjectStore(objectStore);
          for (const [key, value] of Object.entries(records)) store.put(value, key);
        };
        opening.onsuccess = () => resolve(opening.result.close());
        opening.onerror = reject;
      }),
    [version, objectStore, records],
  );
}

/** The fixture's mint has a fixed URL. The page's requests to it go to a dev mint with the same keys. */
function standIn(context, url, mint) {
  return context.route(`${url}/**`, async (route) => {
    const response = await route.fetch({ url: route.request().url().replace(url, mint.url) });
    await route.fulfill({ response });
  });
}

const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item)));

for (const name of ['database-v1', 'database-v1-sealed', 'database-v2', 'database-v2-sealed']) {
  const fixture = JSON.parse(readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url)));

  test(`${name} opens whole, and its ecash, BATs and journal still work`, async (t) => {
    const { expected, mint: url, password } = fixture;
    const [mint, profile] = await Promise.all([devMint(t, fixture.mintOptions), chrome.profile(t)]);
    await standIn(profile.context, url, mint);
    const page = await profile.tab();
    await load(page, fixture);
    const wallet = await openIn(page, 'wallet', {
      mint: url,
      password,
      background: false,
      auth: { refillDelay: false },
    });

    assert.equal(await wallet.exportMnemonic(), MNEMONIC);
    assert.deepEqual(plain(await wallet.balance()), expected.balance);
    const history = plain(await wallet.history());
    assert.equal(history.length, expected.history.length);
    // Later releases may add fields to an entry, but never change these.
    for (const [i, entry] of expected.history.entries())
      assert.deepEqual({ ...history[i], ...entry }, history[i]);
    assert.equal(await wallet.auth.bats.count(), expected.bats);
    assert.equal(await page.evaluate(() => wallet.auth.asAuthProvider().getCAT()), expected.accessToken);

    const interrupted = history.find(({ kind, waitingFor }) => kind === 'send' && waitingFor === 'mint');
    const [finished] = await wallet.resume({ id: interrupted.id });
    assert.equal(sum((await core.decodeToken(finished.token)).proofs), BigInt(interrupted.amount));
    assert.equal(
      (await wallet.reclaim(history.findLast(({ waitingFor }) => waitingFor === 'redemption').id)).state,
      'done',
    );

    const { available } = await wallet.balance();
    const all = await wallet.receive((await wallet.send(available)).token);
    assert.equal(all.amount + all.fee, available);
    const outputs = (await mint.log())
      .filter(({ path }) => path === '/v1/swap')
      .flatMap(({ body }) => JSON.parse(body).outputs);
    assert.deepEqual(
      outputs.filter(({ B_ }) => expected.signed.includes(B_)),
      [],
    );
  });
}

test('a database of a later release is refused by name and left alone', async (t) => {
  const mint = await listen((_request, response) => response.end());
  t.after(mint.stop);
  for (const [version, format] of [
    [1, { version: 3 }],
    [2, { version: 1 }],
  ]) {
    const page = await (await chrome.profile(t)).tab();
    const records = { format: JSON.stringify(format) };
    await load(page, { version, objectStore: 'records', records });
    await refused(openIn(page, 'wallet', { mint: mint.url }), 'storage-too-new');
    if (version === 1) assert.deepEqual(await dump(page), records);
  }
});

test('a wallet whose database is cleared under it stops, and derives nothing again', async (t) => {
  const mint = await devMint(t);
  const wallet = await (await chrome.profile(t)).wallet({ mint: mint.url });
  await wallet.createMintQuote(1);
  await wallet.page.evaluate(
    () =>
      new Promise((onsuccess) =>
        Object.assign(indexedDB.deleteDatabase('nutveil'), { onsuccess: () => onsuccess() }),
      ),
  );
  await refused(wallet.createMintQuote(1), 'storage-unavailable', /cleared/);
  assert.deepEqual(await dump(wallet.page), {});
});
