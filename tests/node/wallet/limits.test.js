// Mints that take little at once, and wallets that hold dust.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, MINUTE } from '../../support/clock.js';
import { pay, quoteFor } from '../../support/mishaps.js';
import { audit, core, fund, requestsTo, storedProofs, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const ones = (count) => Array(count).fill(1);

for (const [profile, publishMaxItems] of [
  ['nutshell', true],
  ['nutshell', false],
  ['cdk', false],
]) {
  const limit = `${publishMaxItems ? 'published' : 'hidden'} limit of 100 items: ${profile}`;
  test(`F3: 110 are paid from 120 one-sat proofs, and restored, under a ${limit}`, async (t) => {
    let { mint, wallet } = await setUp(node, t, {
      holding: ones(120),
      profile,
      publishMaxItems,
      blindAuth: true,
    });
    await mint.configure({ maxItems: 100 });
    wallet = await wallet.reload();
    const paid = await pay(wallet, mint, 110);
    assert.deepEqual([paid.state, await wallet.balance()], ['done', balance(9)]);
    await audit(wallet, mint);

    await mint.clearLog();
    wallet = await wallet.reload({ name: 'restored' });
    assert.deepEqual(await wallet.restore({ gap: 150 }), balance(9));
    const refusals = (await mint.log()).filter(({ status }) => status !== 200);
    assert.ok(refusals.length <= (publishMaxItems ? 0 : 2), `${refusals.length} refusals`);
  });
}

for (const [value, options] of [
  [200_000, {}],
  [20_000, { profile: 'nutshell', maxItems: 100 }],
  [20_000, { profile: 'cdk', maxItems: 100, publishMaxItems: false }],
]) {
  test(`F9: with keys up to 128, a top-up of ${value} gets no invoice: ${JSON.stringify(options)}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { maxOrder: 8, ...options });
    await refused(wallet.createMintQuote(value), 'amount-out-of-range');
    assert.deepEqual(await requestsTo(mint, '/v1/mint/quote/bolt11'), []);
    assert.deepEqual(await wallet.history(), []);
    assert.equal((await fund(wallet, mint, 3000)).amount, 3000n);
  });
}

const bolt11Off = { methods: [{ method: 'bolt11', unit: 'sat', disabled: true }] };
for (const [what, off] of Object.entries({ NUT: { disabled: true }, method: bolt11Off })) {
  test(`F9: no quote is asked for while the info marks its ${what} disabled`, async (t) => {
    const { mint, wallet } = await setUp(node, t);
    await mint.fault({
      path: '/v1/info',
      kind: 'patch',
      patch: { nuts: { 4: off, 5: off } },
      times: Infinity,
    });
    // The info is read again after ten minutes.
    await clock.jump(11 * MINUTE);
    await refused(wallet.createMintQuote(10), 'unsupported');
    await refused(quoteFor(wallet, mint, 10), 'unsupported');
    assert.deepEqual(
      (await mint.log()).filter(({ path }) => path.includes('/quote/')),
      [],
    );
    await mint.clearFaults();
    assert.equal((await fund(wallet, mint, 10)).amount, 10n);
  });
}

test('F12: a token that is worth only its fee is reclaimed together with other ecash', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [1, 8], feePpk: 100 });
  const sent = await wallet.send(1);
  assert.equal((await wallet.reclaim(sent.id)).state, 'done');
  assert.deepEqual(await mint.proofStates((await core.decodeToken(sent.token)).proofs), ['SPENT']);
  assert.deepEqual(await wallet.resume(), []);
  assert.equal((await audit(wallet, mint)).available, 8n);
});

test('F12: with no other ecash such a token waits, and is closed once there is some', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [1], feePpk: 100 });
  const sent = await wallet.send(1);
  await assert.rejects(wallet.reclaim(sent.id), { pending: false });
  await fund(wallet, mint, 8);
  assert.equal((await wallet.reclaim(sent.id)).state, 'done');
  assert.deepEqual(await wallet.resume(), []);
  assert.equal((await audit(wallet, mint)).available, 8n);
});

test('piles that are stored in bundles are sent from, added to, restored and weeded', async (t) => {
  const { mint, profile, wallet, proofs } = await setUp(node, t, { holding: ones(300), maxOrder: 1 });
  const bundles = async () => (await profile.database().keys('')).filter((key) => key.includes('/bundle/'));
  const holds = async (amount) => assert.equal((await audit(wallet, mint)).available, BigInt(amount));
  assert.ok((await bundles()).length >= 3);
  assert.deepEqual(await wallet.restore({ gap: 20 }), balance(0));

  const sent = await wallet.send(150);
  await holds(150);
  await wallet.receive(await tokenFrom(mint, { amounts: ones(70) }));
  await holds(220);
  assert.ok((await bundles()).length >= 2);

  // The newest proofs are in a bundle, and the oldest in the purse.
  const isOld = new Set(proofs.map(({ secret }) => secret));
  const stored = await storedProofs(wallet.page);
  const [old, recent] = [true, false].map((wanted) =>
    stored.filter(({ secret }) => isOld.has(secret) === wanted),
  );
  await mint.spend([old[0], ...recent.slice(0, 9)]);
  await wallet.restore({ gap: 20 });
  await holds(210);

  await mint.spend(old.slice(1, 11));
  assert.equal((await pay(wallet, mint, 197)).state, 'done');
  const { available } = await audit(wallet, mint);
  assert.deepEqual(await bundles(), []);
  await wallet.reclaim(sent.id);
  await holds(available + 150n);
});
