import assert from 'node:assert/strict';
import { test } from 'node:test';
import { holdTokenReply } from '../../support/auth-steps.js';
import { killRenderer, useChrome } from '../../support/browser.js';
import { dump, fund, MNEMONIC, tokenFrom } from '../../support/money.js';
import { devMint, eventually, logIn, logInByRedirect, protectedMint, refused } from '../../support/scenes.js';
import { recordsUnder } from '../../support/unseal.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const chrome = useChrome();
const password = 'café crème';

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

  const stored = await dump(wallet.page);
  assert.ok(JSON.parse(stored.format).password.iterations >= 600_000);
  const plain = JSON.stringify(recordsUnder(stored, password));
  const secrets = [
    MNEMONIC,
    'A private memo',
    sent.token,
    quoteId,
    /"accessToken":"(.+?)"/.exec(plain)[1],
    /authA[\w-]+/.exec(plain)[0],
  ];
  for (const secret of secrets) assert.ok(plain.includes(secret));
  const atRest = JSON.stringify(stored);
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

test('another tab goes on with its swap, its login and its BATs through each kind of change', async (t) => {
  const [{ mint, provider }, profile] = await Promise.all([protectedMint(t), chrome.profile(t)]);
  const [wallet, other] = [
    await profile.wallet({ mint: mint.url }),
    await profile.wallet({ mint: mint.url }),
  ];
  await logIn(wallet.auth, provider);
  for (const next of [password, 'another', undefined]) {
    const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
    const receiving = other.receive(await tokenFrom(mint, 9));
    await hold.held();
    const bats = await other.auth.bats.count();
    await wallet.changePassword(next);
    await hold.release();
    assert.equal((await receiving).state, 'done');
    await other.send(9);
    assert.deepEqual(
      [await wallet.balance(), await other.auth.loggedIn, await other.auth.bats.count()],
      [balance(0), true, bats],
    );
    assert.ok(recordsUnder(await dump(wallet.page), next).identity);
  }
});

test('the change waits for a login whose code is at the provider', async (t) => {
  const [{ mint, provider }, profile] = await Promise.all([protectedMint(t), chrome.profile(t)]);
  const [wallet, other] = [
    await profile.wallet({ mint: mint.url }),
    await profile.wallet({ mint: mint.url }),
  ];
  const reply = holdTokenReply(provider);
  const loggingIn = logInByRedirect(other, provider);
  await reply.held;
  const changing = wallet.changePassword(password);
  await eventually(async () => {
    const { pending } = await wallet.page.evaluate(() => navigator.locks.query());
    assert.ok(pending.some(({ name }) => name.includes('/login/')));
  });
  reply.release();
  const [callback] = await Promise.all([loggingIn, changing]);
  assert.equal((await fund(callback, mint, 5)).amount, 5n);
  assert.equal(await (await wallet.reload({ password })).auth.loggedIn, true);
});

test('a tab that is stopped during the change is told to open again', async (t) => {
  const { profile, wallet } = await setUp(chrome, t, { holding: [8] });
  const other = await profile.wallet(wallet.options);
  const session = await profile.context.newCDPSession(other.page);
  await session.send('Debugger.enable');
  const paused = new Promise((resolve) => session.once('Debugger.paused', resolve));
  const pausing = session.send('Runtime.evaluate', { expression: 'debugger' });
  await paused;
  await wallet.changePassword(password);
  await Promise.all([session.send('Debugger.resume'), pausing]);
  await refused(other.send(8), 'password-required', /new password/);
  assert.equal((await (await other.reload({ password })).send(8)).amount, 8n);
});

for (const when of ['before', 'during', 'after']) {
  test(`a renderer that is killed ${when} the commit leaves one password, and the other tab at work`, async (t) => {
    const { profile, wallet } = await setUp(chrome, t, { holding: [1, 2, 8], wallet: { password } });
    const other = await profile.wallet(wallet.options);
    const before = recordsUnder(await dump(other.page), password);
    await wallet.page.evaluate((when) => {
      const { prototype } = nutveil.IndexedDbStore;
      const { commit } = prototype;
      prototype.commit = async function (changes, expected) {
        if (!changes.has('identity')) return commit.call(this, changes, expected);
        const stop = () => {
          globalThis.stopped = true;
          return new Promise(() => {});
        };
        if (when === 'during') {
          // Every write has been made, and reads without end keep the transaction from committing.
          IDBTransaction.prototype.commit = function () {
            const records = this.objectStore('records');
            const read = () => records.get('format').addEventListener('success', read);
            records.get('format').addEventListener('success', stop);
            read();
          };
        }
        if (when !== 'before') await commit.call(this, changes, expected);
        return stop();
      };
      void wallet.changePassword('another');
    }, when);
    await eventually(async () => assert.ok(await wallet.page.evaluate(() => globalThis.stopped)));
    await killRenderer(wallet.page);

    const holds = when === 'after' ? 'another' : password;
    assert.deepEqual(recordsUnder(await dump(other.page), holds), before);
    await other.send(8);
    assert.deepEqual(await (await other.reload({ password: holds })).balance(), balance(3));
  });
}
