import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { assertDistinct, holdTokenReply, logInExpired, QUIET, refreshes } from '../../support/auth-steps.js';
import { clock, DAY, MINUTE } from '../../support/clock.js';
import { audit, dump, fund, MNEMONIC, tokenFrom } from '../../support/money.js';
import { held, setUpMints } from '../../support/multi-setup.js';
import { useNode } from '../../support/node.js';
import { seededRandom } from '../../support/random.js';
import { eventually, protectedMint, refused } from '../../support/scenes.js';
import { keyOf, recordsUnder, unseal } from '../../support/unseal.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

// Hundreds of keys are derived here. The tests in Chrome use the real count.
const ITERATIONS = 1;
const { deriveBits } = crypto.subtle;
crypto.subtle.deriveBits = (how, ...rest) => deriveBits({ ...how, iterations: ITERATIONS }, ...rest);

const under = async ({ page }, password) => recordsUnder(await dump(page), password, ITERATIONS);
const CHANGES = [
  [undefined, 'new'],
  ['old', 'new'],
  ['old', undefined],
];

/** Sends each call that a tab makes of its store through `around(proceed, method, args)`. */
function intercept({ page }, around) {
  const { store } = page.load;
  const real = { ...store };
  for (const method of ['read', 'keys', 'commit'])
    store[method] = (...args) => around(() => real[method](...args), method, args);
  return () => Object.assign(store, real);
}

/** The tab's store answers nothing until the function that this returns is called. */
function freeze(tab) {
  let wake;
  const woken = new Promise((resolve) => {
    wake = resolve;
  });
  intercept(tab, (proceed) => woken.then(proceed));
  return wake;
}

async function twoTabs(t, password, mintOptions) {
  const wallet = { password, auth: { ...QUIET, poolSize: 40 } };
  const scene = await setUp(node, t, { holding: Array(12).fill(8), wallet, ...mintOptions });
  return {
    ...scene,
    store: scene.profile.database(),
    other: await scene.profile.wallet(scene.wallet.options),
  };
}

test('a password is added, changed and removed, and the records stay the same', async (t) => {
  const { mint, profile, wallet } = await twoTabs(t, undefined);
  await wallet.send(5);
  const records = await under(wallet, undefined);
  const open = (password) => profile.wallet({ ...wallet.options, password });
  for (const [next, refusedOnes] of [
    ['one', [undefined]],
    ['two', [undefined, 'one']],
    ['two', ['one']],
    [undefined, ['two']],
    [undefined, ['one']],
  ]) {
    await wallet.changePassword(next);
    assert.deepEqual(await under(wallet, next), records);
    assert.equal(await (await open(next)).exportMnemonic(), MNEMONIC);
    for (const old of refusedOnes) await refused(open(old), old ? 'wrong-password' : 'password-required');
  }
  await audit(wallet, mint);
});

test('a missing, empty or non-text password, a damaged record and a closed wallet change nothing', async (t) => {
  const { store, wallet } = await twoTabs(t, 'old');
  const proof = (await store.keys('')).find((key) => key.includes('/proof/'));
  await store.commit(new Map([[proof, 'AAAA']]), new Map());
  const before = await dump(wallet.page);
  for (const args of [[], [''], [null], [7], [{ password: 'new' }]])
    await refused(wallet.changePassword(...args), 'invalid-argument', /pass undefined/);
  await refused(wallet.changePassword('new'), 'storage-damaged');
  await Promise.all([refused(wallet.changePassword('new'), 'closed'), wallet.close()]);
  await refused(wallet.changePassword('new'), 'closed');
  assert.deepEqual(await dump(wallet.page), before);
});

test('a commit that fails leaves the old password, and one that is wrongly called a conflict the new', async (t) => {
  const { other, wallet } = await twoTabs(t, 'old');
  const before = await dump(wallet.page);
  const isResealing = (method, [changes]) => method === 'commit' && changes.has('identity');
  const undo = intercept(wallet, (go, ...call) =>
    isResealing(...call) ? Promise.reject(Error('disk')) : go(),
  );
  await assert.rejects(wallet.changePassword('new'), /disk/);
  assert.deepEqual(await dump(wallet.page), before);

  undo();
  let lies = 1;
  intercept(wallet, async (go, ...call) => (isResealing(...call) ? (await go()) && lies-- <= 0 : go()));
  await wallet.changePassword('new');
  await Promise.all([wallet.send(8), other.send(8)]);
  assert.ok((await under(wallet, 'new')).identity);
});

test('the old password, with all that was ever stored or published, does not show the new key', async (t) => {
  const { other, store, wallet } = await twoTabs(t, 'old');
  const oldKey = keyOf((await dump(wallet.page)).format, 'old', ITERATIONS);
  const messages = [];
  store.subscribe((message) => messages.push(message));
  await wallet.changePassword('new password');
  assert.deepEqual(await other.balance(), balance(96));

  const { format, ...records } = await dump(wallet.page);
  for (const [key, stored] of Object.entries(records)) assert.throws(() => unseal(oldKey, key, stored));
  const answers = messages.filter((text) => text.startsWith('password answering '));
  const publicKeys = answers.map((text) => unseal(oldKey, 'format/answer', text.split(' ')[2]));
  const handover = unseal(oldKey, 'format/handover', JSON.parse(format).handover);
  const { secrets } = JSON.parse(handover);
  assert.deepEqual(Object.keys(secrets).sort(), publicKeys.sort());
  for (const sealed of Object.values(secrets)) assert.throws(() => unseal(oldKey, 'format/secret', sealed));
  const newKey = keyOf(format, 'new password', ITERATIONS);
  for (const secret of ['new password', newKey.toString('base64'), newKey.toString('hex')])
    assert.ok(![format, handover, ...messages].join().includes(secret));
});

test('without the old key, nobody gets the new one or makes a tab drop its seal', async (t) => {
  const { store, wallet } = await twoTabs(t, 'old');
  const oldKey = keyOf((await dump(wallet.page)).format, 'old', ITERATIONS);
  const pair = await crypto.subtle.generateKey({ name: 'ECDH', namedCurve: 'P-256' }, false, ['deriveBits']);
  const stranger = Buffer.from(await crypto.subtle.exportKey('raw', pair.publicKey)).toString('base64');
  store.subscribe((text) => text === 'password asking' && store.publish(`password answering ${stranger}`));
  await wallet.changePassword('new');
  const { password: _, ...format } = JSON.parse((await dump(wallet.page)).format);
  const { secrets } = JSON.parse(unseal(oldKey, 'format/handover', format.handover));
  assert.deepEqual([Object.keys(secrets).length, secrets[stranger]], [2, undefined]);

  await store.commit(new Map([['format', JSON.stringify({ ...format, waivers: '[""]' })]]), new Map());
  await refused(wallet.auth.setTokens({ accessToken: 'secret' }), 'password-required');
});

for (const [old, next] of CHANGES) {
  test(`${old} to ${next}: a tab that dies at any call of its store leaves one password`, async (t) => {
    const { other, profile, wallet } = await twoTabs(t, old);
    const outcomes = new Set();
    for (let at = 0, hasDied = true; hasDied; at++) {
      const [before, tab] = [await under(other, old), await profile.wallet(wallet.options)];
      // What a tab does on opening would shift the count.
      await clock.pass(MINUTE);
      let [calls, holds] = [0, old];
      intercept(tab, async (proceed, method, [changes]) => {
        const result = await proceed();
        if (method === 'commit' && changes.has('identity') && result) holds = next;
        if (calls++ !== at) return result;
        await tab.page.close();
        return new Promise(() => {});
      });
      hasDied = await tab.changePassword(next).then(
        () => false,
        ({ message }) => assert.match(message, /page was closed/) ?? true,
      );
      await tab.page.close();
      outcomes.add(`${hasDied} ${holds}`);
      assert.deepEqual(await under(other, holds), before);
      const reopened = await profile.wallet({ ...wallet.options, password: holds });
      await Promise.all([other, reopened].map((one) => one.receivingKey({ fresh: true })));
      await reopened.page.close();
      await other.changePassword(old);
    }
    assert.deepEqual([...outcomes], [`true ${old}`, `true ${next}`, `false ${next}`]);
  });

  test(`${old} to ${next}: without locks, a record that is added at any point is sealed with the rest`, async (t) => {
    const { other, store, wallet } = await twoTabs(t, old, { holding: Array(20).fill(1) });
    store.lock = (_, work) => work();
    let added = 0;
    for (let at = 0; added === at; at++) {
      let [calls, adding] = [0];
      const undo = intercept(wallet, async (proceed) => {
        if (calls++ === at) {
          adding = other.createPaymentRequest({ amount: ++added });
          await clock.standStillFor(adding);
        }
        return proceed();
      });
      await wallet.changePassword(next);
      undo();
      await adding;
      const keys = Object.keys(await under(wallet, next));
      assert.equal(keys.filter((key) => key.startsWith('request/')).length, added);
      await wallet.changePassword(old);
    }
    assert.ok(added >= 6);
  });

  test(`${old} to ${next}: a tab that sleeps through it, in mid-swap, ${next ? 'stops' : 'goes on'}`, async (t) => {
    const { mint, profile, wallet } = await twoTabs(t, old, { blindAuth: true });
    const sleeper = await profile.wallet({ ...wallet.options, background: true });
    const errors = [];
    sleeper.auth.on('error', ({ code }) => errors.push(code));
    const hold = await mint.fault({ path: '/v1/swap', kind: 'hold', when: 'after' });
    const sending = sleeper.send(5).catch((error) => error);
    await hold.held();
    const bats = await wallet.auth.bats.count();
    const wake = freeze(sleeper);
    const changing = wallet.changePassword(next);
    await whileHeld(changing);
    wake();
    await hold.release();
    const { code, pending, amount } = await sending;

    if (next) {
      assert.deepEqual([code, pending, errors], ['password-required', true, ['password-required']]);
      const [before, { waits }] = [await dump(wallet.page), sleeper.page.load];
      const token = await tokenFrom(mint, 4);
      for (const call of [
        () => sleeper.balance(),
        () => sleeper.receive(token),
        () => sleeper.auth.bats.take(),
        () => sleeper.changePassword('mine'),
      ])
        await refused(call(), 'password-required', /again with the new password/);
      await clock.pass(MINUTE);
      waits.length = 0;
      await clock.pass(DAY);
      assert.deepEqual([waits, await dump(wallet.page)], [[], before]);
      await sleeper.close();
    } else {
      assert.deepEqual([amount, errors], [5n, []]);
    }
    assert.equal(await wallet.auth.bats.count(), bats);
    await wallet.resume();
    assert.deepEqual(await wallet.balance(), balance(91));
    await under(wallet, next);
  });
}

/** The clock stands still while a request is held, so this moves it until the call has ended. */
async function whileHeld(call) {
  let hasEnded = false;
  Promise.allSettled([call]).then(() => {
    hasEnded = true;
  });
  for (; !hasEnded; await clock.step()) if (clock.skipped < 5000) await clock.jump(20);
  return call;
}

test('a tab that sleeps through several changes goes on if the last is a removal', async (t) => {
  const { other, wallet } = await twoTabs(t, 'old');
  const wake = freeze(other);
  for (const next of ['one', undefined, 'two', 'three', undefined, undefined])
    await wallet.changePassword(next);
  wake();
  await other.send(5);
  assert.deepEqual(await wallet.balance(), balance(91));
});

test('the change waits for a refresh, whose tab could not store the rotated token afterwards', async (t) => {
  const [{ mint, provider }, profile] = await Promise.all([protectedMint(t), node.profile(t)]);
  const wallet = await profile.wallet({ mint: mint.url, auth: QUIET, background: false });
  const other = await profile.auth({ mint: mint.url, ...QUIET });
  // It is never heard, so it misses the new key.
  other.page.load.store.publish = () => {};
  await logInExpired(other, provider);
  const reply = holdTokenReply(provider);
  const refreshing = other
    .asAuthProvider()
    .ensureCAT()
    .catch(() => {});
  const granted = await reply.held;
  const changing = wallet.changePassword('new');
  while (clock.skipped < 3000) await clock.jump(20).then(clock.step);
  await under(wallet, undefined);
  reply.release();
  await Promise.all([changing, refreshing]);

  const [, session] = Object.entries(await under(wallet, 'new')).find(([key]) => key.endsWith('/session'));
  assert.deepEqual([session.refreshToken, session.refreshSent], [granted.refresh_token, undefined]);
  await eventually(() => refused(other.bats.count(), 'password-required'));
  assert.deepEqual([(await wallet.auth.bats.topUp()) > 0, refreshes(provider).length], [true, 1]);
});

test('a BAT that a tab of the first release takes meanwhile does not come back', async (t) => {
  const { store, wallet } = await twoTabs(t, 'old', { blindAuth: true });
  const count = await wallet.auth.bats.topUp();
  const bat = (await store.keys('')).find((key) => key.includes('/bat/'));
  intercept(wallet, async (proceed, method, [changes]) => {
    if (method === 'commit' && changes.has(bat)) await store.commit(new Map([[bat, undefined]]), new Map());
    return proceed();
  });
  await wallet.changePassword('new');
  assert.equal(await wallet.auth.bats.count(), count - 1);
});

test('a MultiMintWallet changes it for all mints, and so does one of its wallets', async (t) => {
  const { all, mints, profile } = await setUpMints(node, t, [{ funds: 10 }, { funds: 20 }]);
  const [other, sleeper] = [await profile.multi(all.options), await profile.multi(all.options)];
  const member = await sleeper.wallet(mints[0].url);
  const wake = freeze(sleeper);
  await all.changePassword('one');
  await (await other.wallet(mints[1].url)).changePassword('two');
  wake();
  await fund(await all.wallet(mints[0].url), mints[0], 5);
  assert.deepEqual(await held(other, mints), [15, 20]);
  for (const call of [() => member.send(1), () => sleeper.mints(), () => sleeper.wallet(mints[1].url)])
    await refused(call(), 'password-required');
  await refused(all.changePassword(), 'invalid-argument');
  assert.deepEqual(await held(await all.reload({ password: 'two' }), mints), [15, 20]);
});

for (let seed = 1; seed <= 8; seed++) {
  const locksHold = seed % 2 === 1;
  test(`seed ${seed}, ${locksHold ? 'with' : 'without'} locks: two tabs change it while three work`, async (t) => {
    const { below, pick } = seededRandom(seed);
    const { mint, other, profile, store, wallet } = await twoTabs(t, pick(['old', undefined]), {
      blindAuth: true,
    });
    const tabs = [wallet, other, await profile.wallet(wallet.options)];
    const bats = await wallet.auth.bats.topUp();
    if (!locksHold) store.lock = (_, work) => work();

    const [taken, work] = [[], []];
    const jobs = [
      (tab) => tab.send(pick([3, 8])),
      async (tab) => taken.push(await tab.auth.bats.take()),
      async (tab) => tab.receive(await tokenFrom(mint, 5)),
      (tab) => tab.createPaymentRequest({ amount: 1 }),
      (tab) => tab.history(),
    ];
    const dawdle = async () => {
      for (let turns = below(4) ** 3; turns > 0; turns--) await nextTurn();
    };
    const undos = tabs.map((tab) =>
      intercept(tab, async (proceed, method, [changes]) => {
        // Work begins just as a change marks the database, or is about to commit.
        if (method === 'commit' && changes.has('format'))
          for (let n = 0; n < 3 && work.length < 12; n++) work.push(pick(jobs)(pick(tabs)));
        await clock.standStillFor(dawdle());
        const result = await proceed();
        await clock.standStillFor(dawdle());
        return result;
      }),
    );
    const [ended, passwords] = [[], ['one', pick(['two', undefined])]];
    await Promise.all(passwords.map((next, i) => tabs[i].changePassword(next).then(() => ended.push(next))));
    for (const undo of undos) undo();
    await Promise.all(work);

    assert.ok(work.length >= 6);
    await under(wallet, ended[1]);
    const sent = (await mint.log()).flatMap(({ headers }) => headers['blind-auth'] ?? []);
    assertDistinct([...taken, ...sent]);
    assert.equal(taken.length + sent.length + (await wallet.auth.bats.count()), bats);
    await tabs[2].changePassword(undefined);
    await audit(wallet, mint);
  });
}
