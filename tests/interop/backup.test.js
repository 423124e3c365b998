// Backups at real mints, with auth and fees on.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../support/browser.js';
import { cashuMeFile } from '../support/cashu-me.js';
import { storedProofs } from '../support/money.js';
import { onEachMint } from './support/stage.js';

const chrome = useChrome();
const password = 'correct horse';

onEachMint(chrome, (stage) => {
  test('an old backup brings a sent token and all that has happened since', async (t) => {
    const wallet = await stage.wallet(t, { funds: 200 });
    const [sent, receiver] = [await wallet.send(21), await stage.wallet(t)];
    const file = await wallet.exportBackup({ password });
    await receiver.receive((await wallet.send(77)).token);

    const other = await stage.twin(t, wallet);
    const [{ available, spent, error }] = (await other.importBackup(file, { password })).mints;
    assert.deepEqual([available, error], [(await wallet.balance()).available, undefined]);
    assert.ok(spent >= 77n);
    const reclaimed = await other.reclaim(sent.id);
    assert.deepEqual(await other.balance(), { available: available + reclaimed.amount, pending: 0n });
  });

  test("a file in cashu.me's format gives up its unspent ecash", async (t) => {
    const [source, wallet] = [await stage.wallet(t, { funds: 200 }), await stage.wallet(t)];
    const file = await cashuMeFile({ mints: [stage.mint], proofs: await storedProofs(source.page) });
    await wallet.receive((await source.send(8)).token);
    const before = (await wallet.balance()).available;
    const [{ available, spent, left }] = (await wallet.importBackup(file)).mints;
    const [{ fee }] = await wallet.history();
    assert.deepEqual([available + fee + spent, left], [200n, 0n]);
    assert.ok(spent >= 8n && available > 0n);
    await stage.assertHolds(t, wallet, before + available);
  });
});
