import assert from 'node:assert/strict';
import { test } from 'node:test';
import { audit, core, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const cashuA = (token) => `cashuA${Buffer.from(JSON.stringify(token)).toString('base64url')}`;

test('T1: a token is received however it was pasted', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const wrap = (text, eol) => text.replace(/.{60}/g, `$&${eol}`);
  const forms = [
    (token) => token.padEnd(6 + Math.ceil((token.length - 6) / 4) * 4, '='),
    (token) => token.replaceAll('-', '+').replaceAll('_', '/'),
    (token) => wrap(token, '\r\n'),
    (token) => `> ${wrap(token, '\n> ')}`,
    (token) => encodeURIComponent(`cashu:${token.replaceAll('-', '+')}==`),
    (token) => `\ufeff${token}\n`,
    (token) => `Here you go: ${wrap(token, '\n')} thanks again`,
    (token) => `cashu:${token}`,
    (token) => `web+cashu://${token}`,
    (token) => `https://wallet.example/?token=${token}&from=chat#top`,
    (token) => `[${token.slice(0, 30)}…](https://wallet.example/#${token})`,
  ];
  for (const form of forms) assert.equal((await wallet.receive(form(await tokenFrom(mint, 7)))).amount, 7n);

  const [one, two] = [await tokenFrom(mint, 3), await tokenFrom(mint, 5)];
  await refused(wallet.receive(`${one}\n${two}`), 'invalid-token', /more than one/);
  await refused(wallet.receive(one.slice(0, -9)), 'invalid-token', /cut off/);
  await refused(wallet.receive('Hello'), 'invalid-token', /no Cashu token/);
  await refused(wallet.receive(42), 'invalid-argument');
  await audit(wallet, mint, [one, two]);
});

test('T2: short ids of rotated keysets, DLEQ without r, unknown fields and cashuA are accepted', async (t) => {
  const { mint, wallet } = await setUp(node, t, { keysetVersion: '01' });
  await mint.rotateKeyset();
  const [old] = await mint.issueToken({ amount: 4 });
  await mint.rotateKeyset();
  const short = await core.encodeToken({
    mint: mint.url,
    unit: 'sat',
    proofs: [{ ...old, id: old.id.slice(0, 16) }],
  });
  assert.equal((await wallet.receive(short)).amount, 4n);

  const [{ dleq, ...proof }] = await mint.issueToken({ amount: 8 });
  const proofs = [{ ...proof, dleq: { e: dleq.e, s: dleq.s }, reserved: false }];
  assert.equal(
    (await wallet.receive(cashuA({ token: [{ mint: `${mint.url}/`, proofs }], tip: [1] }))).amount,
    8n,
  );
  await audit(wallet, mint);
});

test('T2: a base64 keyset id is received, and sent again as cashuA', async (t) => {
  const { mint, wallet } = await setUp(node, t, { keysetVersion: 'base64' });
  await wallet.receive(await tokenFrom(mint, 12));
  const sent = await wallet.send(5);
  assert.match(sent.token, /^cashuA/);
  assert.equal((await wallet.receive(sent.token)).amount, 5n);
  const copy = await wallet.reload({ name: 'copy' });
  assert.deepEqual(await copy.restore({ gap: 50 }), balance(12));
});

test('T2: an ambiguous short id is refused', async (t) => {
  const { mint, wallet } = await setUp(node, t, { keysetVersion: '01' });
  const [proof] = await mint.issueToken({ amount: 4 });
  await mint.rotateKeyset({ id: proof.id.slice(0, 16).padEnd(66, '0') });
  await mint.rotateKeyset();
  const short = await core.encodeToken({
    mint: mint.url,
    unit: 'sat',
    proofs: [{ ...proof, id: proof.id.slice(0, 16) }],
  });
  const newcomer = await wallet.reload({ name: 'new' });
  await refused(newcomer.receive(short), 'invalid-token', /ambiguous/);
});

test('T3: another mint, another unit and a lock are each named, and that mint is not contacted', async (t) => {
  const { mint, wallet } = await setUp(node, t, { units: ['sat', 'usd'] });
  const other = await devMint(t);
  await refused(wallet.receive(await tokenFrom(other, 4)), 'wrong-mint', new RegExp(other.url));
  assert.deepEqual(await other.log(), []);

  await refused(wallet.receive(await tokenFrom(mint, { amount: 4, unit: 'usd' })), 'wrong-unit', /"usd"/);
  const unstated = cashuA({
    token: [{ mint: mint.url, proofs: await mint.issueToken({ amount: 4, unit: 'usd' }) }],
  });
  await refused(wallet.receive(unstated), 'wrong-unit', /"usd"/);
  const secret = JSON.stringify(['P2PK', { nonce: '00', data: `02${'11'.repeat(32)}` }]);
  await refused(wallet.receive(await tokenFrom(mint, { amount: 4, secret })), 'token-locked', /P2PK/);
  assert.deepEqual(await requestsTo(mint, '/v1/swap'), []);
});

test('a false DLEQ proof, a doubled proof and a token not worth its fee never reach the mint', async (t) => {
  const { mint, wallet } = await setUp(node, t, { feePpk: 100 });
  const [proof] = await mint.issueToken({ amount: 4 });
  const token = (...proofs) => core.encodeToken({ mint: mint.url, unit: 'sat', proofs });
  await refused(wallet.receive(await token({ ...proof, amount: 1024 })), 'invalid-dleq');
  await refused(wallet.receive(await token(proof, proof)), 'invalid-token', /twice/);
  await refused(wallet.receive(await token({ ...proof, amount: 3 })), 'invalid-token', /no key/);
  await refused(wallet.receive(await token({ ...proof, id: '00ffffffffffffff' })), 'unknown-keyset');
  await refused(wallet.receive(await tokenFrom(mint, 1)), 'fee-exceeds-amount');
  assert.deepEqual(await requestsTo(mint, '/v1/swap'), []);
  assert.deepEqual(await wallet.history(), []);
});

for (const profile of ['spec', 'nutshell', 'nutshell-legacy', 'cdk', 'nutmix']) {
  test(`M4: a token that someone else redeemed ends for good, at the cost of few BATs: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { profile, blindAuth: true });
    const token = await tokenFrom(mint, 12);
    await mint.spend((await core.decodeToken(token)).proofs.slice(0, 1));
    await refused(wallet.receive(token), 'token-spent');
    await refused(wallet.receive(` ${token} `), 'token-spent');
    assert.equal((await requestsTo(mint, '/v1/swap')).length, 1);
    assert.deepEqual(await wallet.resume(), []);
    assert.deepEqual(
      (await wallet.history()).map(({ state }) => state),
      ['failed'],
    );
    assert.deepEqual(await wallet.balance(), balance(0));
  });

  test(`a spent BAT is not taken for a spent token: ${profile}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, {
      profile,
      blindAuth: true,
      wallet: { auth: { poolSize: 1, refillDelay: false } },
    });
    await wallet.auth.bats.topUp();
    const exported = await wallet.auth.bats.export(1);
    const headers = { 'Blind-auth': await core.encodeBat(await core.decodeBat(exported)) };
    const body = JSON.stringify({ amount: 1, unit: 'sat' });
    assert.ok((await fetch(`${mint.url}/v1/mint/quote/bolt11`, { method: 'POST', headers, body })).ok);
    await wallet.auth.bats.import(exported);
    assert.equal((await wallet.receive(await tokenFrom(mint, 12))).amount, 12n);
    assert.deepEqual(
      (await requestsTo(mint, '/v1/swap')).map(({ status }) => status === 200),
      // At nutmix the refused request has run.
      [false, profile !== 'nutmix'],
    );
  });
}

test('M7: receives at once take distinct outputs, and one token counts once', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t);
  const other = await profile.wallet(wallet.options);
  const tokens = await Promise.all([5, 6, 7, 8, 9, 10].map((amount) => tokenFrom(mint, amount)));
  const results = await Promise.allSettled(
    tokens.flatMap((token) => [wallet.receive(token), other.receive(token)]),
  );
  assert.deepEqual(results.map(({ reason }) => reason?.code).filter(Boolean), Array(6).fill('token-spent'));
  const outputs = (await requestsTo(mint, '/v1/swap')).flatMap(({ body }) =>
    body.outputs.map(({ B_ }) => B_),
  );
  assert.equal(new Set(outputs).size, outputs.length);
  assert.equal((await audit(wallet, mint)).available, 45n);
});

test('a flood of forged and spent tokens cannot push later ecash out of reach of a restore', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const [{ dleq: _, ...real }] = await mint.issueToken({ amount: 2 ** 40 });
  const codes = [];
  for (let i = 0; i < 12; i++) {
    const forged = await core.encodeToken({
      mint: mint.url,
      unit: 'sat',
      proofs: [{ ...real, secret: `forged ${i}` }],
    });
    codes.push(await wallet.receive(forged).catch(({ code }) => code));
    const spent = await tokenFrom(mint, 2 ** 40);
    await mint.spend((await core.decodeToken(spent)).proofs);
    await refused(wallet.receive(spent), 'token-spent');
  }
  assert.deepEqual(codes, Array(12).fill('mint-refused'));
  await wallet.receive(await tokenFrom(mint, 21));
  assert.deepEqual(await (await wallet.reload({ name: 'copy' })).restore({ gap: 300 }), balance(21));
});
