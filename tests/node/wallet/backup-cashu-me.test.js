// importBackup with the files of cashu.me.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cashuMeFile } from '../../support/cashu-me.js';
import { audit, core, dump, MNEMONIC, plant, requestsTo, tokenFrom } from '../../support/money.js';
import { held } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { devMints } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const KEY = {
  privateKey: '1'.padStart(64, '0'),
  publicKey: '0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798',
};

const emptyWallet = async (t) => (await node.profile(t)).multi({ background: false });
const brief = ({ mints }) =>
  mints.map(({ mint, available, spent, left, error }) => [
    mint,
    ...[available, spent, left].map(Number),
    error?.code,
  ]);

for (const old of [false, true]) {
  test(`takes each mint's unspent ecash out of ${old ? 'an older' : 'a'} file, once`, async (t) => {
    const [a, b, unused] = await devMints(t, [{}, { feePpk: 1000 }, {}]);
    const [atA, atB] = [
      await a.issueToken({ amounts: [1, 2, 4, 8] }),
      await b.issueToken({ amounts: [16, 32] }),
    ];
    await a.spend([atA[1]]);
    atA[3].reserved = true;
    const mints = [{ url: `${a.url}/`, lists: [a.url] }, b, unused];
    const file = await cashuMeFile({ mints, proofs: [...atA, ...atB, atB[0]], old });
    await unused.clearLog();
    const all = await emptyWallet(t);
    assert.deepEqual(brief(await all.importBackup(file)), [
      [a.url, 5, 2, 8, undefined],
      [b.url, 46, 0, 0, undefined],
    ]);
    assert.deepEqual(await a.proofStates(atA), ['SPENT', 'SPENT', 'SPENT', 'UNSPENT']);
    assert.deepEqual(brief(await all.importBackup(file, { reserved: true })), [
      [a.url, 8, 7, 0, undefined],
      [b.url, 0, 48, 0, undefined],
    ]);
    assert.deepEqual(await held(all, [a, b]), [13, 46]);
    assert.deepEqual(await unused.log(), []);
  });
}

test('receives the tokens that waited, with the keys of the file, and not those that were sent', async (t) => {
  const { mint, wallet, profile } = await setUp(node, t);
  const payer = await profile.wallet({ mint: mint.url, name: 'payer', background: false });
  await payer.receive(await tokenFrom(mint, 64));
  const history = [
    { status: 'pending', amount: 21, token: (await payer.send(21, { lock: { to: KEY.publicKey } })).token },
    { status: 'pending', amount: -7, token: await tokenFrom(mint, 7) },
    { status: 'pending', amount: 9, token: 'cashuBbroken' },
    { status: 'paid', amount: 5 },
  ];
  const file = await cashuMeFile({ mints: [mint], proofs: [], history, keys: [KEY] });
  assert.deepEqual(brief(await wallet.importBackup(file)), [
    [mint.url, 21, 0, 0, undefined],
    ['', 0, 0, 0, 'invalid-token'],
  ]);
  assert.deepEqual(await wallet.balance(), balance(21));
  assert.ok(!JSON.stringify(await dump(wallet.page)).includes(KEY.privateKey));
});

test('shows no mint the proofs of a keyset that two claim, or that none does', async (t) => {
  const [honest, thief] = await devMints(t, [{}, {}]);
  const proofs = await honest.issueToken({ amount: 100 });
  const all = await emptyWallet(t);
  const contested = await cashuMeFile({
    mints: [{ url: thief.url, lists: [thief.url, honest.url] }, honest],
    proofs,
  });
  assert.deepEqual(brief(await all.importBackup(contested)), [['', 0, 0, 100, 'keyset-collision']]);
  const orphaned = await cashuMeFile({ mints: [thief], proofs });
  assert.deepEqual(brief(await all.importBackup(orphaned)), [['', 0, 0, 100, 'unknown-keyset']]);
  assert.deepEqual([await all.mints(), await requestsTo(thief, '/v1/swap')], [[], []]);
  await all.addMint(honest.url);
  assert.deepEqual(brief(await all.importBackup(orphaned)), [[honest.url, 100, 0, 0, undefined]]);
});

test("a mint in the file does not get the proofs of a keyset that one of this wallet's lists", async (t) => {
  const [honest, thief] = await devMints(t, [{}, {}]);
  const proofs = await honest.issueToken({ amount: 100 });
  const all = await emptyWallet(t);
  await all.addMint(honest.url);
  const file = await cashuMeFile({ mints: [{ url: thief.url, lists: [honest.url] }], proofs });
  assert.deepEqual(brief(await all.importBackup(file)), [['', 0, 0, 100, 'keyset-collision']]);
  assert.deepEqual(await thief.log(), []);
});

test("a stranger's waiting token makes no mint trusted, and many hold up nothing", async (t) => {
  const [own, strange] = await devMints(t, [{}, {}]);
  const proofs = await strange.issueToken({ amount: 1 });
  const urls = [strange.url, ...Array.from({ length: 500 }, (_, i) => `${strange.url}/${i}`)];
  const tokens = await Promise.all(urls.map((mint) => core.encodeToken({ mint, unit: 'sat', proofs })));
  const all = await emptyWallet(t);
  const importing = async (count) => {
    const history = tokens.slice(0, count).map((token) => ({ status: 'pending', amount: 1, token }));
    const file = await cashuMeFile({ mints: [own], proofs: await own.issueToken({ amount: 8 }), history });
    return brief(await all.importBackup(file)).slice(0, 2);
  };
  const rows = (available, left, code) => [
    [own.url, 8, 0, 0, undefined],
    [strange.url, available, 0, left, code],
  ];
  for (const count of [1, 501]) assert.deepEqual(await importing(count), rows(0, 1, 'unknown-mint'));
  assert.deepEqual([(await all.mints()).length, await strange.log()], [1, []]);
  await all.addMint(strange.url);
  assert.deepEqual(await importing(1), rows(1, 0));
});

test('reads the mints as cashu.me wrote them until spring 2024, and passes over what one has garbled', async (t) => {
  const { mint, wallet } = await setUp(node, t, { keysetVersion: 'base64' });
  const proofs = await mint.issueToken({ amount: 100 });
  const mints = [
    { url: mint.url, balance: 100, keys: { 1: KEY.publicKey }, keysets: [proofs[0].id] },
    { url: `${mint.url}/odd`, keys: null, keysets: [{ id: 7 }, null] },
  ];
  const file = { 'cashu.mints': JSON.stringify(mints), 'cashu.proofs': JSON.stringify(proofs) };
  assert.deepEqual(brief(await wallet.importBackup(JSON.stringify(file))), [
    [mint.url, 100, 0, 0, undefined],
  ]);
});

test('one mint under two URLs takes the option moved', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const former = { url: 'https://former.example', lists: [mint.url] };
  const file = await cashuMeFile({ mints: [former, mint], proofs: await mint.issueToken({ amount: 100 }) });
  await wallet.importBackup(file, { moved: { [former.url]: mint.url } });
  assert.deepEqual(await wallet.balance(), balance(100));
});

test("with cashu.me's own mnemonic nothing counts twice, restored first or not", async (t) => {
  for (const restores of [true, false]) {
    const { mint, wallet } = await setUp(node, t);
    const proofs = await plant(mint, [1, 2, 64], { mnemonic: MNEMONIC });
    if (restores) await wallet.restore({ gap: 50 });
    await wallet.importBackup(await cashuMeFile({ mints: [mint], proofs }));
    assert.equal((await audit(wallet, mint)).available, 67n);
  }
});

test('1,200 proofs pass a mint that takes 100 at once, across an outage', async (t) => {
  const { mint, wallet } = await setUp(node, t, { maxItems: 100 });
  const issue = () => mint.issueToken({ amounts: Array(600).fill(1) });
  const file = await cashuMeFile({ mints: [mint], proofs: [...(await issue()), ...(await issue())] });
  await mint.fault({ path: '/v1/swap', kind: 'html', status: 503, times: 3 });
  assert.equal((await wallet.importBackup(file)).mints[0].error.code, 'mint-unavailable');
  assert.equal((await wallet.importBackup(file)).mints[0].error, undefined);
  await wallet.resume();
  assert.equal((await audit(wallet, mint)).available, 1200n);
});

test('a damaged file changes nothing, and its error quotes nothing', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const proofs = await mint.issueToken({ amounts: [1, 2] });
  const file = await cashuMeFile({ mints: [mint], proofs });
  const before = await dump(wallet.page);
  for (const damaged of [
    file.slice(0, -50),
    file.replace(proofs[1].C, 'zz'),
    file.replace('\\"amount\\":2', '\\"amount\\":2.5'),
    JSON.stringify({ ...JSON.parse(file), 'cashu.mints': '[{' }),
  ])
    await assert.rejects(
      wallet.importBackup(damaged),
      ({ code, message }) => code === 'invalid-backup' && !message.includes(proofs[1].secret),
    );
  await assert.rejects(wallet.importBackup(`{"cashu.mints":"${'x'.repeat(10e6)}"}`), {
    code: 'limit-exceeded',
  });
  assert.deepEqual(await dump(wallet.page), before);
});
