// A broken or hostile mint: each reply gives a named error, loses nothing and leaves the wallet usable.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { outwait } from '../../support/clock.js';
import { audit, dump, fund, storedProofs, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

const spoiltSignatures = {
  'no-dleq': 'invalid-dleq',
  'wrong-dleq': 'invalid-dleq',
  'other-key': 'invalid-dleq',
  'too-few': 'invalid-reply',
  'too-many': 'invalid-reply',
  reordered: 'invalid-reply',
  'wrong-amount': 'invalid-reply',
  'wrong-id': 'invalid-reply',
  'off-curve': 'invalid-point',
};
const spoiltBodies = {
  html: 'invalid-reply',
  'cut-off': 'invalid-reply',
  nested: 'invalid-reply',
  endless: 'limit-exceeded',
};

for (const [kind, code] of Object.entries({ ...spoiltSignatures, ...spoiltBodies })) {
  test(`${kind}: mint, send, receive and melt give ${code}, and recover`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [64, 256], feePpk: 100, feeReserve: 8 });
    const token = await tokenFrom(mint, 13);
    const calls = [
      ['/v1/melt/bolt11', async () => wallet.melt((await wallet.createMeltQuote(await mint.invoice(40))).id)],
      ['/v1/swap', () => wallet.send(101)],
      ['/v1/swap', () => wallet.receive(token)],
      ['/v1/mint/bolt11', () => fund(wallet, mint, 21)],
    ];
    for (const [path, call] of calls) {
      const fault = await mint.fault({ path, kind, when: 'after' });
      if (path.includes('melt') && ['too-few', 'too-many', 'reordered', 'wrong-amount'].includes(kind)) {
        // Change has no set count or amounts, so these show as missing change or as a failed proof.
        await call().catch((error) => assert.match(error.code, /^invalid-(dleq|reply)$/));
      } else {
        const error = await refused(call(), code);
        const secrets = Object.values(await dump(wallet.page))
          .join()
          .match(/[0-9a-f]{64}/g);
        assert.ok(
          error.operationId &&
            !secrets.some(
              (secret) => JSON.stringify({ ...error }).includes(secret) || error.message.includes(secret),
            ),
        );
      }
      assert.equal(await fault.hits(), 1);
      await wallet.resume();
      assert.equal((await audit(wallet, mint, [token])).pending, 0n);
    }
  });
}

test('a mint that tags a user with its own keys in every reply is never believed', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  await mint.fault({ method: 'POST', path: '/v1/mint/bolt11', kind: 'other-key', times: Infinity });
  await mint.fault({ path: '/v1/restore', kind: 'other-key', times: Infinity });
  await refused(fund(wallet, mint, 21), 'invalid-dleq');
  assert.equal((await wallet.resume())[0].error.code, 'invalid-dleq');
  assert.deepEqual(await storedProofs(wallet.page), []);

  await mint.fault({ path: '/v1/keys/', kind: 'other-key' });
  await refused(wallet.reload({ name: 'new' }), 'invalid-keyset', /do not derive/);
});

test('outputs that the mint withholds for good can be given up for those that it gives', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({ path: '/v1/swap', kind: 'too-few' });
  await mint.fault({ path: '/v1/restore', kind: 'partial-restore', times: Infinity });
  const { operationId } = await refused(wallet.send(5), 'invalid-reply');
  assert.equal((await wallet.reclaim(operationId)).state, 'failed');
  const { available } = await wallet.balance();
  assert.ok(available > 0n && available < 64n);
  await mint.clearFaults();
  await wallet.restore({ gap: 50 });
  assert.deepEqual(await wallet.balance(), balance(64));
});

test('a mint that advertises no DLEQ proofs is usable without them', async (t) => {
  const { mint, wallet } = await setUp(node, t, { dleq: false });
  await fund(wallet, mint, 21);
  await wallet.receive((await wallet.send(13)).token);
  assert.equal((await audit(wallet, mint)).available, 21n);
});

test('a quote that echoes another key, amount or unit is not handed out', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const faults = [
    [{ kind: 'quote-pubkey' }, 'invalid-reply', /not locked to the key/],
    [{ kind: 'patch', patch: { pubkey: null } }, 'invalid-reply', /not locked to the key/],
    [{ kind: 'quote-amount' }, 'invalid-reply', /that was asked for/],
    [
      { kind: 'patch', patch: { request: await mint.invoice(2100) } },
      'invalid-reply',
      /its invoice is for 2100/,
    ],
    [{ kind: 'patch', patch: { unit: 'usd' } }, 'wrong-unit', /usd/],
    [{ kind: 'patch', patch: { quote: '..' } }, 'invalid-reply', /id/],
  ];
  for (const [fault, code, message] of faults) {
    await mint.fault({ path: '/v1/mint/quote', ...fault });
    await refused(wallet.createMintQuote(21), code, message);
  }
  assert.deepEqual(await wallet.history(), []);
  await mint.fault({ path: '/v1/melt/quote', kind: 'quote-amount' });
  await refused(wallet.createMeltQuote(await mint.invoice(21)), 'invalid-reply');

  const { quoteId } = await fund(wallet, mint, 21);
  await mint.fault({ path: '/v1/mint/quote', kind: 'patch', patch: { quote: quoteId } });
  await refused(wallet.createMintQuote(21), 'invalid-reply', /earlier one/);
});

for (const fault of [{ kind: 'hang' }, { kind: 'endless', ms: 50 }]) {
  test(`a reply that never ends is a timeout, which releases nothing: ${fault.kind}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [8, 64], wallet: { timeout: 1500 } });
    const stall = await mint.fault({ method: 'POST', path: '/v1/', times: Infinity, ...fault });
    await refused(outwait(wallet.send(20), stall, 1500), 'timeout');
    assert.deepEqual(await wallet.balance(), balance(8, 64));
    assert.equal((await wallet.send(8)).amount, 8n);
    await mint.clearFaults();
    await wallet.resume();
    assert.equal((await audit(wallet, mint)).available, 44n);
  });
}

test('a state reply that leaves out a proof neither releases nor deletes it', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 400, body: { code: 11001, detail: 'Spent' } });
  await mint.fault({ path: '/v1/checkstate', kind: 'patch', patch: { states: [] } });
  await refused(wallet.send(5), 'invalid-reply', /leaves out a proof/);
  assert.deepEqual(await wallet.balance(), balance(0, 64));
  await wallet.resume();
  assert.equal((await audit(wallet, mint)).available, 59n);
});

test('an error that quotes a secret does not pass it on', async (t) => {
  const { mint, wallet, proofs } = await setUp(node, t, { holding: [64] });
  const body = { code: 10001, detail: `Cannot verify ${proofs[0].secret}\n<script>` };
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 400, body });
  const error = await refused(wallet.send(5), 'mint-refused');
  assert.equal(error.detail, 'Cannot verify […] <script>');
  assert.deepEqual(await wallet.balance(), balance(64));
});
