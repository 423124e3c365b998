// How often the wallet asks the mint of its own accord, and when the user is watching.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clock, DAY, HOUR, MINUTE, SECOND } from '../../support/clock.js';
import { entryOf, pay } from '../../support/mishaps.js';
import { core, dump } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { refused } from '../../support/scenes.js';
import { balance, setUp } from '../../support/wallet-setup.js';

const node = useNode();

/** Opens two tabs after `absence`, and gives the most requests in any span of each length. */
async function trafficOfTwoTabs(t, { mint, profile, wallet }, absence) {
  await wallet.page.close();
  await clock.jump(absence);
  await mint.clearLog();
  const open = () => profile.wallet({ ...wallet.options, background: true });
  const tabs = [await open(), await open()];
  await clock.pass(3 * SECOND);
  const opening = (await mint.log()).length;
  await clock.pass(70 * MINUTE);
  const log = await mint.log();
  const figures = { opening, minute: busiest(log, MINUTE), hour: busiest(log, HOUR), all: log.length };
  t.diagnostic(
    `Requests: ${opening} in the first 3 s, at most ${figures.minute} in a minute and ${figures.hour} in an hour, ${log.length} in 70 minutes`,
  );
  return { ...figures, tabs, log };
}

/** Sends one token, and stores copies of its entry with other secrets, which is quicker than sending all. */
async function withTokensOut({ profile, wallet }, count) {
  const { id } = await wallet.send(1);
  const records = await dump(wallet.page);
  const [entryKey, purseKey] = [id, '/purse'].map((end) =>
    Object.keys(records).find((key) => key.endsWith(end)),
  );
  const [entry, purse] = [entryKey, purseKey].map((key) => JSON.parse(records[key]));
  const changes = new Map();
  const secrets = Array.from({ length: count - 1 }, (_, i) => `${i}`);
  for (const secret of secrets) {
    const copy = { ...entry, id: id + secret, held: [{ ...entry.held[0], secret }] };
    changes.set(entryKey + secret, JSON.stringify(copy));
    purse.open[copy.id] = purse.open[id];
    purse.looks[copy.id] = purse.looks[id];
  }
  await profile.database().commit(changes.set(purseKey, JSON.stringify(purse)), new Map());
  return secrets;
}

function busiest(log, span) {
  const times = log.map(({ time }) => new Date(time).getTime());
  return Math.max(
    ...times.map((start) => times.filter((time) => time >= start && time < start + span).length),
  );
}

test('F13: 200 tokens, a year old, in two tabs cost under 50 requests an hour', async (t) => {
  const scene = await setUp(node, t, { holding: [1], profile: 'nutshell' });
  const secrets = await withTokensOut(scene, 200);
  await scene.mint.spend(secrets.filter((_, i) => i % 2 === 0));
  const { opening, hour, tabs, log } = await trafficOfTwoTabs(t, scene, 365 * DAY);
  assert.ok(opening <= 4 && hour < 50);

  const looks = log.filter(({ path }) => path === '/v1/checkstate').map(({ body }) => body);
  assert.equal(new Set(looks).size, looks.length, 'both tabs looked at one token');
  assert.ok((await tabs[0].history()).some(({ kind, state }) => kind === 'send' && state === 'done'));

  await Promise.all(tabs.map((tab) => tab.page.close()));
  const wallet = await scene.wallet.reload();
  const controller = new AbortController();
  clock.setTimer(() => controller.abort(), 70 * SECOND);
  await refused(wallet.resume({ signal: controller.signal }), 'aborted');
  const minute = busiest(await scene.mint.log(), MINUTE);
  t.diagnostic(`With resume: at most ${minute} in a minute`);
  assert.ok(minute > 20 && minute < 60);
});

test('F13: 200 open quotes in two tabs cost under 50 requests an hour, and a new one is still seen paid', async (t) => {
  const scene = await setUp(node, t, { profile: 'nutshell', nut20: 'none', quoteTtl: 86_400 });
  for (let i = 0; i < 200; i++) await scene.wallet.createMintQuote(1);
  const { opening, hour, all, tabs } = await trafficOfTwoTabs(t, scene, MINUTE);
  assert.ok(opening <= 6 && hour < 50 && all > 20);

  await scene.mint.pay((await tabs[0].createMintQuote(21)).id);
  await clock.pass(5 * MINUTE);
  assert.deepEqual(await tabs[1].balance(), balance(21));
});

test('F13: the times are stored, so reloading brings no look forward', async (t) => {
  let { mint, profile, wallet } = await setUp(node, t, { holding: [1] });
  await withTokensOut({ profile, wallet }, 20);
  await clock.jump(365 * DAY);
  wallet = await wallet.reload({ background: true });
  await clock.pass(2 * HOUR);
  await mint.clearLog();
  for (let i = 0; i < 10; i++) {
    wallet = await wallet.reload();
    await clock.pass(10 * SECOND);
  }
  assert.ok((await mint.log()).filter(({ path }) => path === '/v1/checkstate').length <= 2);
});

test('watch sees within seconds that a token is redeemed, and can be aborted', async (t) => {
  const { mint, wallet } = await setUp(node, t, { holding: [8] });
  const sent = await wallet.send(8);
  const controller = new AbortController();
  await refused(
    wallet.watch(sent.id, { signal: controller.signal, onProgress: () => controller.abort() }),
    'aborted',
  );
  assert.equal((await entryOf(wallet, sent.id)).waitingFor, 'redemption');

  const { proofs } = await core.decodeToken(sent.token);
  const looks = [];
  const onProgress = ({ state }) => looks.push({ state, at: clock.skipped }) === 12 && mint.spend(proofs);
  assert.equal((await wallet.watch(sent.id, { onProgress })).state, 'done');
  assert.ok(looks.length <= 14 && looks.at(-1).at - looks[11].at <= 10 * SECOND);
  await mint.clearLog();
  assert.equal((await wallet.watch(sent.id)).state, 'done');
  assert.deepEqual(await mint.log(), []);
  await refused(wallet.watch('unknown'), 'not-found');
});

for (const [outcome, state, left] of [
  ['paid', 'done', 13],
  ['failed', 'failed', 64],
]) {
  test(`watch follows a pending payment until it has ${outcome === 'paid' ? 'been paid' : 'failed'}`, async (t) => {
    const { mint, wallet } = await setUp(node, t, { holding: [64] });
    const { id, request } = await pay(wallet, mint, 50, 'pending');
    let looks = 0;
    const ended = await wallet.watch(id, {
      onProgress: () => ++looks === 3 && mint.settle(request, outcome),
    });
    assert.deepEqual([ended.state, await wallet.balance()], [state, balance(left)]);
  });
}
