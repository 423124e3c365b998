import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { MultiMintWallet } from 'nutveil';
import { core, MNEMONIC, sum } from '../../support/money.js';
import { balance } from '../../support/wallet-setup.js';
import { newPath, open } from './setup.js';

const FIXTURE = new URL('../../fixtures/sqlite-v1.db', import.meta.url);

async function openFixture(t) {
  t.mock.method(globalThis, 'fetch', () => Promise.reject(new TypeError('offline')));
  const path = newPath();
  copyFileSync(FIXTURE, path);
  const store = await open(t, path);
  return { path, store, all: await MultiMintWallet.open({ store, core, background: false }) };
}

test('a file of schema version 1 opens, and its money can be sent', async (t) => {
  const { all } = await openFixture(t);
  const wallet = await all.wallet((await all.mints())[0].url);
  assert.equal(await wallet.exportMnemonic(), MNEMONIC);
  assert.deepEqual(await wallet.balance(), balance(29));
  assert.deepEqual(
    (await wallet.history()).map(({ kind, amount, memo }) => [kind, amount, memo]),
    [
      ['send', 2n, 'Café ☕'],
      ['mint', 31n, undefined],
    ],
  );
  assert.equal(sum((await core.decodeToken((await wallet.send(29)).token)).proofs), 29n);
  await all.close();
});

test('a file that is given a password keeps nothing of its secrets in the clear', async (t) => {
  const { all, path } = await openFixture(t);
  const onDisk = () => [path, `${path}-wal`].map((file) => readFileSync(file, 'latin1')).join();
  const secrets = () => new Set(onDisk().match(/half depart|"secret"/g)).size;
  assert.equal(secrets(), 2);
  await all.changePassword('a password');
  assert.equal(secrets(), 0);
  await all.close();
});
