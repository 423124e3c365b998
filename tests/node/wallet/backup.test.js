// exportBackup and importBackup with the wallet's own files. The simulator imports backups made in mid-operation.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { hashToCurve } from '@cashu/cashu-ts';
import { clock, DAY, HOUR } from '../../support/clock.js';
import { audit, core, dump, fund, MNEMONIC, requestsTo, tokenFrom } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const password = 'correct horse';
const MELT = '/v1/melt/bolt11';
const STRANGER = '0279be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798';

const newDevice = async (t, mint, options) =>
  (await node.profile(t)).wallet({ mint: mint.url, mnemonic: MNEMONIC, background: false, ...options });
const row = (mint, fields) => ({
  ...{ mint: mint.url, unit: 'sat', available: 0n, pending: 0n, spent: 0n, left: 0n, error: undefined },
  ...fields,
});
const counters = async (wallet) =>
  Object.entries(await dump(wallet.page)).filter(([key]) => key.startsWith('counter/'));

async function abortHeld(mint, path, call) {
  const door = await mint.fault({ method: 'POST', path, kind: 'hold' });
  const controller = new AbortController();
  const ended = call({ signal: controller.signal }).catch((error) => error);
  await door.held();
  controller.abort();
  return { door, id: (await ended).operationId };
}

test('brings the balance, the history, a locked token and an open quote to a new device', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  await fund(wallet, mint, 1000);
  const sent = await wallet.send(21, { memo: 'Coffee' });
  const locked = await wallet.send(100, { lock: { to: STRANGER, until: Date.now() + HOUR } });
  const quote = await wallet.createMintQuote(50);
  const file = await wallet.exportBackup({ password });

  const other = await newDevice(t, mint);
  await mint.clearLog();
  assert.deepEqual(await other.importBackup(file, { password }), { mints: [row(mint, { available: 879n })] });
  assert.deepEqual(await other.history(), await wallet.history());
  assert.deepEqual(await counters(other), await counters(wallet));
  const [{ secret }] = (await core.decodeToken(sent.token)).proofs;
  const asked = (await requestsTo(mint, '/v1/checkstate')).flatMap(({ body }) => body.Ys);
  assert.ok(
    asked.length > 0 && !asked.includes(hashToCurve(Buffer.from(secret)).toHex(true)),
    'a sent token is not asked about',
  );

  await mint.pay(quote.id);
  await other.mint(quote.id);
  await clock.pass(2 * HOUR);
  await other.reclaim(locked.id);
  assert.equal((await audit(other, mint)).available, 1029n);
});

test('the file shows nothing in the clear, and holds neither the seed nor a credential', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64], blindAuth: true });
  await wallet.send(3, { memo: 'Coffee' });
  const file = JSON.parse(await wallet.exportBackup({ password }));
  assert.deepEqual(Object.keys(file).sort(), ['data', 'digest', 'iterations', 'nutveil', 'salt', 'version']);

  const { subtle } = crypto;
  const material = await subtle.importKey('raw', Buffer.from(password), 'PBKDF2', false, ['deriveKey']);
  const derivation = {
    name: 'PBKDF2',
    hash: 'SHA-256',
    salt: Buffer.from(file.salt, 'base64'),
    iterations: 600_000,
  };
  const key = await subtle.deriveKey(derivation, material, { name: 'AES-GCM', length: 256 }, false, [
    'decrypt',
  ]);
  const data = Buffer.from(file.data, 'base64');
  const cipher = { name: 'AES-GCM', iv: data.subarray(0, 12), additionalData: Buffer.from('backup') };
  const text = Buffer.from(await subtle.decrypt(cipher, key, data.subarray(12))).toString();
  const stored = await dump(wallet.page);
  assert.ok(text.includes('Coffee') && text.includes(mint.url));
  assert.ok(Object.keys(stored).some((name) => name.includes('/bat/')));
  for (const secret of ['/bat/', '/session', MNEMONIC, JSON.parse(stored.identity).seed])
    assert.ok(!text.includes(secret));
});

test('an old backup drops what was spent since, finds what came since, and lowers no counter', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64, 8] });
  const file = await wallet.exportBackup({ password });
  await wallet.melt((await wallet.createMeltQuote(await mint.invoice(40))).id);
  await fund(wallet, mint, 500);
  const [before, { available }] = [await counters(wallet), await wallet.balance()];

  assert.deepEqual((await wallet.importBackup(file, { password })).mints, [row(mint, { spent: 64n })]);
  assert.deepEqual(await counters(wallet), before);
  await audit(wallet, mint);

  const other = await newDevice(t, mint);
  assert.deepEqual((await other.importBackup(file, { password })).mints, [
    row(mint, { available, spent: 64n }),
  ]);
  assert.deepEqual(await other.balance(), balance(available));
  const history = await other.history();
  assert.deepEqual((await other.importBackup(file, { password })).mints, [row(mint, { spent: 64n })]);
  assert.deepEqual(await other.history(), history);
});

test('a token that a restore has counted is a sent token again', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const sent = await wallet.send(21);
  const other = await newDevice(t, mint);
  await other.restore({ gap: 50 });
  assert.deepEqual(await other.balance(), balance(64));
  await other.importBackup(await wallet.exportBackup({ password }), { password });
  assert.deepEqual(await other.balance(), balance(43));
  await other.reclaim(sent.id);
  assert.deepEqual(await other.balance(), balance(64));
});

for (const fate of ['lands later', 'was paid', 'was given up']) {
  test(`a payment under way in the backup is never started again: it ${fate}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [64] });
    const quote = await wallet.createMeltQuote(await mint.invoice(40));
    const { door, id } = await abortHeld(mint, MELT, (options) => wallet.melt(quote.id, options));
    const file = await wallet.exportBackup({ password });
    if (fate === 'was paid') await door.release();
    if (fate === 'was given up') await wallet.reclaim(id);

    const other = await newDevice(t, mint);
    await other.importBackup(file, { password });
    if (fate !== 'was paid') await door.release();
    await other.resume();
    const { state } = (await other.history()).find((operation) => operation.id === id);
    const { melted, outstanding } = await mint.books('sat');
    assert.deepEqual([state, melted], fate === 'was paid' ? ['done', '40'] : ['failed', '0']);
    assert.deepEqual(await other.balance(), balance(outstanding));
    assert.equal((await requestsTo(mint, MELT)).length, 1);
  });
}

test('a locked send that ran after the backup yields its token, and the refund', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const lock = { to: STRANGER, until: Date.now() + HOUR };
  const { door, id } = await abortHeld(mint, '/v1/swap', (options) => wallet.send(21, { lock, ...options }));
  const file = await wallet.exportBackup({ password });
  await door.release();
  const other = await newDevice(t, mint);
  await other.importBackup(file, { password });
  assert.deepEqual(await other.balance(), balance(43));
  await clock.pass(DAY);
  await other.reclaim(id);
  assert.deepEqual(await other.balance(), balance(64));
});

test('a token that was accepted offline cannot be accepted again after an import', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const payer = await newDevice(t, mint, { mnemonic: undefined });
  await payer.receive(await tokenFrom(mint, 64));
  const { token } = await payer.send(8, { lock: { to: await wallet.receivingKey() }, dleq: true });
  await wallet.receive(token, { offline: true });
  const other = await newDevice(t, mint);
  await other.importBackup(await wallet.exportBackup({ password }), { password });
  assert.deepEqual(await other.balance(), balance(8));
  await assert.rejects(other.receive(token, { offline: true }), { code: 'token-spent' });
});

test('a damaged file, a wrong password or another mnemonic changes nothing', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  const file = await wallet.exportBackup({ password });
  const edited = (changes) => JSON.stringify({ ...JSON.parse(file), ...changes });
  const { salt, data } = JSON.parse(file);
  const slow = {
    iterations: 1e12,
    digest: createHash('sha256').update(`${salt} ${1e12} ${data}`).digest('hex'),
  };
  const [other, stranger] = [await newDevice(t, mint), await newDevice(t, mint, { mnemonic: undefined })];
  const before = [await dump(other.page), await dump(stranger.page)];
  await mint.clearLog();
  for (const [given, options, code] of [
    [file, { password: 'wrong' }, 'wrong-password'],
    [file, {}, 'password-required'],
    [file.slice(0, -200), { password }, 'invalid-backup'],
    [edited({ data: data.slice(4) }), { password }, 'invalid-backup'],
    [edited({ salt: `AAAA${salt.slice(4)}` }), { password }, 'invalid-backup'],
    [edited(slow), { password }, 'invalid-backup'],
    [edited({ version: 2 }), { password }, 'storage-too-new'],
    ['', {}, 'invalid-backup'],
    ['{"name":"something else"}', {}, 'invalid-backup'],
    [undefined, {}, 'invalid-argument'],
    [file, { password, moved: { [mint.url]: 'not a url' } }, 'invalid-url'],
  ])
    await assert.rejects(other.importBackup(given, options), { code });
  await assert.rejects(stranger.importBackup(file, { password }), { code: 'mnemonic-mismatch' });
  assert.deepEqual([await dump(other.page), await dump(stranger.page)], before);
  assert.deepEqual(await mint.log(), []);
  for (const options of [undefined, {}, { password: '' }])
    await assert.rejects(wallet.exportBackup(options), { code: 'invalid-argument' });
});

test('reads the file as editors and mail programs leave it', async (t) => {
  const { wallet } = await setUp(node, t, { holding: [64] });
  const file = await wallet.exportBackup({ password: 'p\u00e4ss' });
  for (const given of [
    Buffer.from(`\ufeff${file}`),
    Buffer.from(`\ufeff${file}`, 'utf16le'),
    Buffer.from(file, 'utf16le').swap16(),
    `Here it is:\r\n${file.replace(/.{1,72}/g, '> $&\r\n')}\r\nBye`,
  ])
    assert.equal((await wallet.importBackup(given, { password: 'pa\u0308ss' })).mints[0].error, undefined);
});

test('sweep moves the balance to another mnemonic, and leaves sent tokens unless asked', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [64] });
  await wallet.send(21);
  const file = await wallet.exportBackup({ password });
  const stranger = await newDevice(t, mint, { mnemonic: undefined });
  const sweep = async (options) =>
    (await stranger.importBackup(file, { password, sweep: true, ...options })).mints;
  assert.deepEqual(await sweep(), [row(mint, { available: 43n, left: 21n })]);
  assert.deepEqual(await sweep({ reserved: true }), [row(mint, { available: 21n, spent: 43n })]);
  await audit(stranger, mint);
});

test('several mints: each is added, one that is down holds up no other, and a removed one is not contacted', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 100 }, { funds: 200 }, {}], {
    mnemonic: MNEMONIC,
  });
  const [a, b, gone] = mints;
  await all.transfer({ from: a.url, to: b.url, amount: 10 });
  await all.removeMint(gone.url);
  const file = await all.exportBackup({ password });
  await gone.clearLog();

  const other = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
  await b.fault({ path: '/v1/checkstate', kind: 'html', status: 503, times: 3 });
  const outcome = async () =>
    Object.fromEntries(
      (await other.importBackup(file, { password })).mints.map((at) => [at.mint, [at.left, at.error?.code]]),
    );
  assert.deepEqual(await outcome(), { [a.url]: [0n, undefined], [b.url]: [210n, 'mint-unavailable'] });
  assert.deepEqual(await outcome(), { [a.url]: [0n, undefined], [b.url]: [0n, undefined] });
  assert.deepEqual(await held(other, [a, b]), await held(all, [a, b]));
  assert.deepEqual(await other.history(), await all.history());
  assert.deepEqual(await gone.log(), []);

  const single = await newDevice(t, a);
  const { mints: rows } = await single.importBackup(file, { password });
  assert.deepEqual(
    rows.filter(({ error }) => error).map(({ mint, left, error }) => [mint, left, error.code]),
    [[b.url, 210n, 'wrong-mint']],
  );
});

test('follows a mint that has moved, before or after the backup', async (t) => {
  const { mints, all } = await setUpMints(node, t, [{ funds: 100 }], { mnemonic: MNEMONIC });
  const [oldUrl, newUrl] = [mints[0].url, mints[0].url.replace('127.0.0.1', 'localhost')];
  const { token } = await (await all.wallet(oldUrl)).send(10);
  const before = await all.exportBackup({ password });
  await all.moveMint(oldUrl, newUrl);
  const after = await all.exportBackup({ password });
  let other;
  for (const [file, moved] of [[before, { [oldUrl]: newUrl }], [after]]) {
    other = await (await node.profile(t)).multi({ mnemonic: MNEMONIC, background: false });
    await other.importBackup(file, { password, moved });
    assert.deepEqual([await other.mints(), await other.history()], [await all.mints(), await all.history()]);
  }
  assert.equal((await other.receive(token)).mint, newUrl);
  assert.equal((await other.balance()).sat.available, 100n);
});

test('a file of format version 1 opens whole', async (t) => {
  const fixture = JSON.parse(readFileSync(new URL('../../fixtures/backup-v1.json', import.meta.url), 'utf8'));
  const { mint, wallet } = await setUp(node, t, fixture.mintOptions);
  await wallet.importBackup(fixture.file, {
    password: fixture.password,
    moved: { [fixture.mint]: mint.url },
  });
  const found = { balance: await wallet.balance(), history: await wallet.history() };
  const json = JSON.stringify(found, (_, value) => (typeof value === 'bigint' ? `${value}` : value));
  assert.deepEqual(JSON.parse(json), fixture.expected);
  await wallet.reclaim(found.history.find(({ memo }) => memo === 'Still out').id);
  assert.equal((await wallet.balance()).available, found.balance.available + 13n);
});

test('an old backup does not lock a quote to a key that has been used since', async (t) => {
  const { mint, wallet } = await setUp(node, t);
  const file = await wallet.exportBackup({ password });
  for (const amount of [1, 2]) await fund(wallet, mint, amount);
  const other = await newDevice(t, mint);
  await other.importBackup(file, { password });
  await other.createMintQuote(4);
  const keys = (await requestsTo(mint, '/v1/mint/quote/bolt11')).map(({ body }) => body.pubkey);
  assert.deepEqual([keys.length, new Set(keys).size], [3, 3]);
});
