// Ecash of a keyset with a final expiry.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { bitsOf, pay } from '../../support/mishaps.js';
import { audit, core, fund, MNEMONIC, plant, storedProofs } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, refused } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();

/** A wallet with 1,000 in the active keyset, which expires after `life`. */
async function expiringIn(t, life, { background = false, ...options }) {
  const [mint, profile] = await Promise.all([devMint(t, options), node.profile(t)]);
  // Real time passes too, so the lifetime is counted from the end of these steps.
  const expiry = Date.now() + HOUR + life;
  await mint.rotateKeyset({ finalExpiry: Math.floor(expiry / SECOND) });
  await plant(mint, bitsOf(1000));
  const wallet = await profile.wallet({ mint: mint.url, mnemonic: MNEMONIC, background: false });
  await wallet.restore({ gap: 20 });
  await clock.jump(expiry - life - Date.now());
  return { mint, wallet: await wallet.reload({ background }) };
}

/** Lets at most `limit` go by, until the wallet has moved its ecash. */
async function untilRenewed(wallet, limit) {
  for (let i = 0; i < 40 && !(await wallet.history({ limit: 1 }))[0].renewed; i++)
    await clock.pass(limit / 40);
}

async function assertRenewed(wallet, mint, successor, fee = 0n) {
  assert.deepEqual(await wallet.balance(), balance(1000n - fee));
  assert.deepEqual([...new Set((await storedProofs(wallet.page)).map(({ id }) => id))], [successor]);
  const [entry] = await wallet.history({ limit: 1 });
  assert.deepEqual([entry.state, entry.amount, entry.fee, entry.renewed], ['done', 0n, fee, 1000n - fee]);
  assert.equal((await wallet.receive((await wallet.send(500)).token)).state, 'done');
  await audit(wallet, mint);
}

for (const [away, life] of Object.entries({ '40 seconds': 40 * SECOND, '2 days': 2 * DAY })) {
  test(`F2: an open wallet leaves a keyset that expires in ${away} by itself`, async (t) => {
    const { mint, wallet } = await expiringIn(t, life, { profile: 'cdk', background: true });
    const successor = await mint.rotateKeyset();
    await untilRenewed(wallet, life);
    await clock.jump(life + MINUTE);
    await assertRenewed(wallet, mint, successor);
  });

  test(`F2: resume leaves a keyset that expires in ${away}`, async (t) => {
    const { mint, wallet } = await expiringIn(t, life, { profile: 'cdk', feePpk: 100 });
    const successor = await mint.rotateKeyset();
    await wallet.resume();
    await clock.jump(life + MINUTE);
    await assertRenewed(wallet, mint, successor, 1n);
  });
}

test('F2: what has expired is shown apart, and is never sent or paid with', async (t) => {
  const { mint, wallet } = await expiringIn(t, HOUR, { profile: 'cdk' });
  await clock.jump(2 * HOUR);
  const successor = await mint.rotateKeyset();
  assert.deepEqual(await wallet.balance(), { ...balance(0), expired: 1000n });
  await refused(wallet.send(8), 'insufficient-funds');
  await refused(pay(wallet, mint, 6), 'insufficient-funds');
  await wallet.resume();

  await fund(wallet, mint, 16);
  assert.deepEqual(await wallet.balance(), { ...balance(16), expired: 1000n });
  await refused(wallet.send(32), 'insufficient-funds');
  const { token } = await wallet.send(8);
  assert.ok((await core.decodeToken(token)).proofs.every(({ id }) => successor.startsWith(id)));
  assert.equal((await wallet.receive(token)).amount, 8n);
});

for (const background of [false, true]) {
  const how = background ? 'in the background' : 'by resume';
  test(`F2: expired ecash is saved at Nutshell, which only publishes the date: ${how}`, async (t) => {
    let { mint, wallet } = await expiringIn(t, HOUR, { profile: 'nutshell' });
    await clock.jump(2 * HOUR);
    const successor = await mint.rotateKeyset();
    wallet = await wallet.reload({ background });
    assert.deepEqual(await wallet.balance(), { ...balance(0), expired: 1000n });
    await (background ? untilRenewed(wallet, DAY) : wallet.resume());
    await assertRenewed(wallet, mint, successor);
  });
}
