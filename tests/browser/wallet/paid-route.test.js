// fetchPaid against the paid route of examples/gated-api, across origins.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { core } from '../../support/money.js';
import { eventually, refused } from '../../support/scenes.js';
import { buy, loseNextPaidReply, startShop } from '../../support/shop.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const chrome = useChrome();

const PRICE = 5;

/** The wallet holds the price and its fee three times, so that each swap at the mint is the shop's. */
async function scene(t, shopOptions, mintOptions) {
  const { mint, wallet } = await setUp(chrome, t, {
    holding: [4, 4, 4, 2, 2, 2],
    feePpk: 100,
    ...mintOptions,
  });
  const shop = await startShop(t, { mint, origin: chrome.site.url, price: PRICE, ...shopOptions });
  async function assertEarned(count) {
    const earnings = await shop.earnings();
    assert.equal(earnings.length, count);
    for (const token of earnings) {
      const { amount, fee } = await wallet.receive(token);
      assert.equal(amount + fee, BigInt(PRICE));
    }
  }
  return { mint, wallet, shop, assertEarned };
}

async function present(shop, token) {
  const response = await fetch(shop.url, { headers: { 'X-Cashu': token } });
  return { status: response.status, ...(await response.json()) };
}

test('each fortune is paid for once, and only within maxAmount and from a listed origin', async (t) => {
  const { mint, wallet, shop, assertEarned } = await scene(t);
  await refused(buy(wallet, shop.url, PRICE - 1), 'limit-exceeded');
  const closed = await startShop(t, { mint, origin: 'https://app.example' });
  await refused(buy(wallet, closed.url, PRICE), 'request-blocked');
  assert.deepEqual(await wallet.balance(), balance(18));

  const { status, fortune } = await buy(wallet, shop.url, PRICE);
  assert.deepEqual([status, typeof fortune], [200, 'string']);
  const lost = await loseNextPaidReply(wallet.page, shop.url);
  assert.deepEqual(await buy(wallet, shop.url, PRICE), { status: 200, fortune: lost.body.fortune });
  assert.deepEqual(await wallet.balance(), balance(6));
  await assertEarned(2);
});

test("the shop gets its ecash when the mint's reply is lost, whether or not the buyer comes back", async (t) => {
  const { mint, wallet, shop, assertEarned } = await scene(t);
  const loseSwapReply = () => mint.fault({ path: '/v1/swap', kind: 'drop', when: 'after' });
  await loseSwapReply();
  assert.equal((await buy(wallet, shop.url, PRICE)).status, 503);
  assert.equal((await buy(wallet, shop.url, PRICE)).status, 200);
  assert.deepEqual(await wallet.balance(), balance(12));

  await loseSwapReply();
  const { token } = await wallet.send(PRICE, { includeFee: true });
  assert.equal((await present(shop, token)).status, 503);
  await shop.restart();
  await eventually(async () => assert.equal((await shop.earnings()).length, 2));
  await assertEarned(2);

  await mint.clearLog();
  const answers = await Promise.all(Array.from({ length: 20 }, () => present(shop, token)));
  assert.deepEqual(answers, Array(20).fill({ status: 200, fortune: answers[0].fortune }));
  assert.deepEqual(await mint.log(), []);
});

test('a token that is known to be spent is sent again until it gets an answer, and then no more', async (t) => {
  const { mint, wallet, shop, assertEarned } = await scene(t);
  await mint.fault({ path: '/v1/swap', kind: 'drop', when: 'after' });
  assert.equal((await buy(wallet, shop.url, PRICE)).status, 503);
  const [{ state, token }] = await wallet.resume();
  assert.deepEqual([state, token], ['done', undefined]);
  for (const left of [12, 6]) {
    assert.equal((await buy(wallet, shop.url, PRICE)).status, 200);
    assert.deepEqual(await wallet.balance(), balance(left));
  }
  await assertEarned(2);
});

test('a token that the mint does not redeem goes back to its buyer', async (t) => {
  const { mint, wallet, shop } = await scene(t);
  await mint.fault({ path: '/v1/swap', kind: 'reply', status: 400, body: { code: 11000, detail: 'No.' } });
  assert.equal((await buy(wallet, shop.url, PRICE)).status, 400);
  assert.deepEqual([await wallet.balance(), await shop.sales()], [balance(17), []]);
});

test('at a protected mint a sale takes one BAT, and a bad token none', async (t) => {
  const { mint, wallet, shop, assertEarned } = await scene(
    t,
    { bats: [] },
    { blindAuth: true, units: ['sat', 'usd'] },
  );
  assert.equal((await buy(wallet, shop.url, PRICE)).status, 503);
  const bats = await mint.issueBats(2);
  await shop.supply(bats);

  const issue = (amount, order) => mint.issueToken({ amount, ...order });
  const encode = (proofs, fields) => core.encodeToken({ mint: mint.url, unit: 'sat', proofs, ...fields });
  const [good, spent] = [await issue(8), await issue(8)];
  await mint.spend(spent);
  for (const [token, reason] of [
    ['cashuBnonsense', /token/],
    [await encode(good, { mint: 'https://mint.example' }), /not from/],
    [await encode(await issue(8, { unit: 'usd' }), { unit: 'usd' }), /"usd"/],
    [await encode(await issue(8, { unit: 'usd' })), /"usd"/],
    [await encode(await issue(PRICE)), /worth 4 sat after the mint's fee/],
    [await encode([...good, ...good]), /twice/],
    [await encode([{ ...good[0], secret: 'made up' }]), /DLEQ/],
    [await encode([{ ...good[0], dleq: undefined }]), /no DLEQ/],
    [await encode(spent), /spent/],
  ]) {
    const { status, detail } = await present(shop, token);
    assert.equal(status, 400, detail);
    assert.match(detail, reason);
  }
  assert.deepEqual(await shop.batsLeft(), bats);

  assert.equal((await buy(wallet, shop.url, PRICE)).status, 200);
  assert.deepEqual([await shop.batsLeft(), await wallet.balance()], [[bats[1]], balance(12)]);
  await assertEarned(1);
});
