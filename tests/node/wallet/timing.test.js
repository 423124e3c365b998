// When the wallet's own requests reach the mint. `make privacy` measures what a crowd's requests give away.
import assert from 'node:assert/strict';
import { beforeEach, test } from 'node:test';
import { BAT_MINT } from '../../support/auth-steps.js';
import { clock, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { SWAP } from '../../support/mishaps.js';
import { core, requestsTo, tokenFrom } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { useProvider } from '../../support/one-provider.js';
import { seededRandom } from '../../support/random.js';
import { logIn, refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();
const stage = useProvider(node);

const LOOK = '/v1/checkstate';
const IN_BACKGROUND = { wallet: { background: true } };

// The wallet draws its times from these bytes.
beforeEach((t) => {
  const random = seededRandom(t.name);
  t.mock.method(crypto, 'getRandomValues', (array) => {
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    for (let at = 0; at < bytes.length; at += 32)
      bytes.set(random.bytes().subarray(0, bytes.length - at), at);
    return array;
  });
});

const timesOf = async (mint, path) => (await requestsTo(mint, path)).map(({ time }) => time);
const spread = (values) => Math.max(...values) - Math.min(...values);
const redeem = async (mint, { token }) => mint.spend((await core.decodeToken(token)).proofs);

/** The stored time of the next look at each operation. */
async function plannedLooks(profile) {
  const store = profile.database();
  const records = (await store.read(await store.keys(''))).filter((text) => text.includes('"looks":{'));
  return Object.values(JSON.parse(records[0]).looks).map(({ at }) => at);
}

test('P4: the first look at a token comes at no fixed time after its swap', async (t) => {
  const holding = Array(8).fill(2);
  const { mint, wallet } = await setUp(node, t, { holding, ...IN_BACKGROUND });
  const delays = [];
  for (const _ of holding) {
    await redeem(mint, await wallet.send(1));
    await clock.pass(2 * HOUR + MINUTE);
    const [[swap], [look]] = [await timesOf(mint, SWAP), await timesOf(mint, LOOK)];
    delays.push(look - swap);
    // The change goes too, so that the next token needs a swap again.
    await redeem(mint, await wallet.send(1));
    await wallet.resume();
    await mint.clearLog();
  }
  assert.ok(Math.min(...delays) > 59 * SECOND && spread(delays) > 15 * MINUTE, `${delays}`);
});

test('P4: a reload neither resets the time of a look nor brings it forward', async (t) => {
  const { mint, profile, wallet } = await setUp(node, t, { holding: [1], ...IN_BACKGROUND });
  await wallet.send(1);
  const [due] = await plannedLooks(profile);
  for (let reloads = 0; reloads < 4; reloads++) {
    await clock.pass(Math.floor((due - Date.now()) / 5));
    await wallet.reload();
  }
  await clock.pass(due - Date.now() + 30 * SECOND);
  const looks = await timesOf(mint, LOOK);
  assert.ok(looks.length === 1 && looks[0] > due - 2 * SECOND, `${looks} for ${due}`);
});

test('P4: looks that fell due while the page was closed come one by one, and not with its return', async (t) => {
  const holding = [1, 2, 4, 8, 16];
  const { mint, wallet } = await setUp(node, t, { holding, ...IN_BACKGROUND });
  for (const amount of holding) await redeem(mint, await wallet.send(amount));
  await wallet.page.close();
  await clock.pass(3 * HOUR);
  const returnedAt = Date.now();
  await wallet.reload();
  await clock.pass(HOUR);
  const looks = await timesOf(mint, LOOK);
  const gaps = looks.map((time, i) => time - (looks[i - 1] ?? returnedAt));
  assert.ok(gaps.length === holding.length && Math.min(...gaps) > 50 * SECOND, `${gaps}`);
});

test('P4: watch looks at once, and soon sees the redemption', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [2], ...IN_BACKGROUND });
  const sent = await wallet.send(1);
  const start = clock.skipped;
  const looks = [];
  const onProgress = () => looks.push(clock.skipped - start) === 1 && redeem(mint, sent);
  assert.equal((await wallet.watch(sent.id, { onProgress })).state, 'done');
  assert.ok(looks[0] === 0 && looks.at(-1) < 5 * SECOND, `${looks}`);
});

async function loggedInWallet(t, mintOptions) {
  const scene = await stage(t, mintOptions);
  const wallet = await scene.profile.wallet({ mint: scene.mint.url, auth: { poolSize: 4 } });
  await logIn(wallet.auth, scene.provider);
  await wallet.auth.bats.topUp();
  return { ...scene, wallet };
}

test('P5: a swap that a lapsed login held up does not follow the top-up after the next login', async (t) => {
  const { mint, provider, wallet } = await loggedInWallet(t);
  const { auth } = wallet;
  const delays = [];
  for (let round = 0; round < 7; round++) {
    await auth.setTokens({ accessToken: (await provider.issueTokens()).access_token, expiresIn: 0 });
    await auth.bats.export(await auth.bats.count());
    await refused(wallet.receive(await tokenFrom(mint, 1)), 'login-required');
    await mint.clearLog();
    await logIn(auth, provider);
    await auth.bats.topUp();
    await clock.pass(21 * MINUTE);
    const [[topUp], [swap]] = [await timesOf(mint, BAT_MINT), await timesOf(mint, SWAP)];
    delays.push(swap - topUp);
  }
  assert.deepEqual(await wallet.balance(), balance(7));
  assert.ok(Math.min(...delays) > 10 * SECOND && spread(delays) > 2 * MINUTE, `${delays}`);
});

for (const source of ['a refusal', 'a background reload of the info']) {
  test(`P2: background work waits for acceptPolicy, after ${source} shows new rules`, async (t) => {
    const { mint, wallet } = await loggedInWallet(t);
    const quote = await wallet.createMintQuote(8);
    if (source !== 'a refusal') await wallet.page.close();
    await mint.configure({ clearRoutes: [`POST ${BAT_MINT}`, 'POST /v1/mint/bolt11'] });
    await mint.pay(quote.id);
    const named = async () =>
      (await mint.log())
        .filter(({ headers, path }) => headers['clear-auth'] && path !== BAT_MINT)
        .map(({ path }) => path);

    await clock.pass(HOUR);
    const again = await wallet.reload();
    await clock.pass(HOUR);
    const [{ state, error }] = await again.history();
    assert.deepEqual([state, error.code, again.auth.policyChanged], ['pending', 'policy-changed', true]);
    assert.deepEqual(await named(), []);
    assert.equal((await timesOf(mint, '/v1/mint/bolt11')).length, source === 'a refusal' ? 1 : 0);

    await again.auth.acceptPolicy();
    await clock.pass(21 * MINUTE);
    assert.deepEqual([await again.balance(), await named()], [balance(8), ['/v1/mint/bolt11']]);
  });
}
