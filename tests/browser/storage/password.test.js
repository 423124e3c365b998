import assert from 'node:assert/strict';
import { createDecipheriv, pbkdf2Sync } from 'node:crypto';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { dump, fund, MNEMONIC } from '../../support/money.js';
import { devMint, logIn, protectedMint, refused } from '../../support/scenes.js';

const chrome = useChrome();
const password = 'café crème';

/** Opens a record as docs/storage.md describes, with Node's crypto. */
function unsealer(format) {
  const { salt, iterations } = JSON.parse(format).password;
  assert.ok(iterations >= 600_000);
  const secret = pbkdf2Sync(password, Buffer.from(salt, 'base64'), iterations, 32, 'sha256');
  return (key, stored) => {
    const bytes = Buffer.from(stored, 'base64');
    const decipher = createDecipheriv('aes-256-gcm', secret, bytes.subarray(0, 12));
    decipher.setAAD(Buffer.from(key)).setAuthTag(bytes.subarray(-16));
    return `${Buffer.concat([decipher.update(bytes.subarray(12, -16)), decipher.final()])}`;
  };
}

test('with a password the mnemonic, login, proofs, journal and BATs are sealed', async (t) => {
  const { mint, provider } = await protectedMint(t);
  let wallet = await (await chrome.profile(t)).wallet({
    mint: mint.url,
    mnemonic: MNEMONIC,
    password,
    background: false,
  });
  await logIn(wallet.auth, provider);
  const { quoteId } = await fund(wallet, mint, 100);
  const sent = await wallet.send(7, { memo: 'A private memo' });

  const { format, ...records } = await dump(wallet.page);
  const unseal = unsealer(format);
  const plain = Object.entries(records)
    .map(([key, stored]) => unseal(key, stored))
    .join();
  const secrets = [
    MNEMONIC,
    'A private memo',
    sent.token,
    quoteId,
    /"accessToken":"(.+?)"/.exec(plain)[1],
    /authA[\w-]+/.exec(plain)[0],
  ];
  for (const secret of secrets) assert.ok(plain.includes(secret));
  const atRest = JSON.stringify([format, records]);
  for (const [, secret] of plain.matchAll(/"(?:secret|r|seed|C)":"(\w+)"/g)) secrets.push(secret);
  for (const secret of secrets) assert.ok(!atRest.includes(secret.slice(0, 14)));

  wallet = await wallet.reload({ password: password.normalize('NFD') });
  assert.deepEqual([await wallet.auth.status, (await wallet.balance()).available], ['ready', 93n]);
  assert.equal((await wallet.reclaim(sent.id)).amount, 7n);
});

test('a wrong, missing or needless password is named and changes nothing', async (t) => {
  const mint = await devMint(t);
  const wallet = await (await chrome.profile(t)).wallet({ mint: mint.url, password });
  await fund(wallet, mint, 8);
  const before = await dump(wallet.page);
  await refused(wallet.reload({ password: 'Café crème' }), 'wrong-password');
  await refused(wallet.reload({ password: undefined }), 'password-required');
  await refused(wallet.reload({ password: '' }), 'invalid-argument');
  assert.deepEqual(await dump(wallet.page), before);

  await wallet.reload({ name: 'plain', password: undefined });
  await refused(wallet.reload({ name: 'plain' }), 'wrong-password', /has no password/);
});

test('a sealed record that is changed or moved is refused, and nothing is spent', async (t) => {
  const mint = await devMint(t);
  const wallet = await (await chrome.profile(t)).wallet({ mint: mint.url, password });
  await fund(wallet, mint, 3);
  const [[first], [, second]] = Object.entries(await dump(wallet.page)).filter(([key]) =>
    key.includes('/proof/'),
  );
  await wallet.page.evaluate(
    (change) => new nutveil.IndexedDbStore().commit(new Map([change]), new Map()),
    [first, second],
  );
  await refused(wallet.send(3), 'storage-damaged');
  assert.equal((await wallet.balance()).available, 3n);
});
