// Tokens that take several requests, and bounds that were learnt from one reply.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { core, fund, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { setUp } from '../../support/wallet-setup.js';

const node = useNode();
const SMALL = { profile: 'nutshell', maxItems: 20 };
const outcome = (call) => call.catch((error) => error);

test('the rest of a token whose receive was given up halfway can be received', async (t) => {
  const { mint, wallet } = await setUp(node, t, SMALL);
  const token = await tokenFrom(mint, { amounts: Array(60).fill(64) });
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 503, skip: 1, times: Infinity });
  const { operationId } = await outcome(wallet.receive(token));
  await mint.clearFaults();
  const { state, amount } = await wallet.reclaim(operationId);
  const again = await outcome(wallet.receive(token));
  assert.equal((await wallet.balance()).available, 3840n, `${state} with ${amount}, then: ${again.message}`);
});

test('a token whose later part is forged does not stay pending for good', async (t) => {
  const { mint, wallet } = await setUp(node, t, SMALL);
  const issued = await mint.issueToken({ amounts: Array(40).fill(1) });
  const proofs = issued.map(({ dleq: _, ...proof }, i) => (i < 20 ? proof : { ...proof, amount: 65536 }));
  await outcome(wallet.receive(await core.encodeToken({ mint: mint.url, unit: 'sat', proofs })));
  for (let looks = 0; looks < 20; looks++) await wallet.resume();
  const [{ state, amount }] = await wallet.history();
  assert.notEqual(state, 'pending', `it shows ${amount}, after ${(await mint.log()).length} requests`);
});

test('one stray 413 does not stop the wallet for a day', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [4, 1024] });
  const quote = await wallet.createMintQuote(1000);
  await mint.fault({ path: '/v1/swap', kind: 'html', status: 413 });
  await outcome(wallet.receive(await tokenFrom(mint, 3)));
  await mint.pay(quote.id);
  const calls = [() => wallet.mint(quote.id), () => wallet.send(21), () => fund(wallet, mint, 21)];
  const codes = [];
  for (const call of calls) codes.push((await outcome(call())).code);
  await mint.clearLog();
  await wallet.restore({ gap: 300 });
  const requests = (await mint.log()).length;
  assert.deepEqual(
    codes,
    [undefined, undefined, undefined],
    `${codes}; a restore takes ${requests} requests`,
  );
});

test('the rest of a token whose reclaim was given up midway can be reclaimed', async (t) => {
  const { mint, wallet } = await setUp(node, t, {
    holding: Array(60).fill(64),
    profile: 'cdk',
    publishMaxItems: false,
  });
  const sent = await wallet.send(3840);
  await mint.configure({ maxItems: 20 });
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 503, skip: 2, times: Infinity });
  const { operationId } = await outcome(wallet.reclaim(sent.id));
  await mint.clearFaults();
  await wallet.reclaim(operationId);
  const again = await outcome(wallet.reclaim(sent.id));
  assert.equal(
    (await wallet.balance()).available,
    3840n,
    `the second reclaim gave ${again.state} with ${again.amount}`,
  );
});
