// One MultiMintWallet on two real mints, each with its own provider. Their fake backends share no network:
// the payer's reports a payment, and the payee's pays its own invoice.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, test } from 'node:test';
import { addMintIn, openIn, useChrome } from '../support/browser.js';
import { refused } from '../support/scenes.js';
import { selectedMints } from './peers/index.js';
import { fund, QUIET, useStages } from './support/stage.js';
import { loseReply, recordPosts } from './support/traffic.js';

const chrome = useChrome();

const selected = selectedMints();
const names = [selected[0], selected.at(-1)];

/** Where a restore needs no BAT, as by default at Nutshell, `moveMint` has the new URL show an old signature. */
function openRestore(name) {
  const paths = ['swap', 'mint/quote/bolt11', 'mint/bolt11', 'melt/bolt11'].map((route) => [
    'POST',
    `/v1/${route}`,
  ]);
  return {
    settings:
      name === 'cdk'
        ? { auth: { restore: 'none' } }
        : { MINT_REQUIRE_BLIND_AUTH_PATHS: JSON.stringify(paths) },
  };
}

/** A second URL for a mint. */
async function startRelay(t, url) {
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(new URL(url).port, '127.0.0.1');
    sockets.push(near, far);
    near.on('error', () => far.destroy()).pipe(far);
    far.on('error', () => near.destroy()).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

describe(names.join(' and '), () => {
  const stages = useStages(chrome, names, openRestore);
  const [one, two] = stages;
  const open = async (t) => (await chrome.profile(t)).multi(QUIET);
  async function holdings(multi) {
    const { mints, pending } = (await multi.balance()).sat;
    assert.equal(pending, 0n);
    return stages.map(({ mint }) => mints[mint.url].available);
  }

  test('with a login by redirect at one of them, transfers run both ways', async (t) => {
    let multi = await open(t);
    const { page } = multi;
    const logins = [];
    page.on('request', (request) => {
      const cat = request.headers()['clear-auth'];
      if (cat)
        logins.push([
          new URL(request.url()).origin,
          JSON.parse(Buffer.from(cat.split('.')[1], 'base64url')).iss,
        ]);
    });
    await one.join(multi, { funds: 300 });
    assert.equal(await (await addMintIn(multi, two.mint.url)).auth.status, 'login-required');
    const [from, to] = stages.map(({ mint }) => mint.url);
    await refused(multi.transfer({ from, to, amount: 100 }), 'login-required');

    await page.evaluate((url) => void globalThis[url].auth.login(), to);
    await two.provider.submitLogin(page);
    await page.waitForURL((url) => url.searchParams.has('code'));
    multi = await openIn(page, 'multi', QUIET);
    const wallets = [await addMintIn(multi, from), await addMintIn(multi, to)];
    for (const { auth } of wallets) assert.equal(await auth.status, 'ready');
    assert.equal(new URL(page.url()).search, '');

    const there = await multi.transfer({ from, to, amount: 100 });
    assert.deepEqual(
      [there.kind, there.state, there.amount, there.mint, there.to],
      ['transfer', 'done', 100n, from, to],
    );
    assert.deepEqual(await holdings(multi), [200n - there.fee, 100n]);

    const { ran } = await loseReply(page, '/v1/melt/bolt11');
    const back = await multi.transfer({ from: to, to: from, amount: 40 });
    assert.deepEqual([back.state, back.amount, await ran], ['done', 40n, 200]);
    assert.deepEqual((await multi.history()).slice(0, 2), [back, there]);
    await one.assertHolds(t, wallets[0], 240n - there.fee);
    await two.assertHolds(t, wallets[1], 60n - back.fee);

    // Each mint has seen only the login of its own provider.
    const pairs = new Set(logins.map(([mint, issuer]) => `${mint} ${new URL(issuer).origin}`));
    assert.deepEqual(
      [...pairs],
      stages.map(({ mint, provider }) => `${mint.url} ${new URL(provider.discoveryUrl).origin}`),
    );
  });

  test('previewPay takes the cheaper mint, the one that holds enough, or a transfer first', async (t) => {
    const multi = await open(t);
    const wallets = [await one.join(multi, { funds: 400 }), await two.join(multi, { funds: 400 })];
    async function pay(preview) {
      const before = (await multi.balance()).sat.available;
      assert.equal((await multi.pay(preview)).state, 'done');
      const fee = before - (await multi.balance()).sat.available - preview.amount;
      assert.ok(fee > 0n && fee <= preview.maxFee, `it cost ${fee}, and may cost ${preview.maxFee}`);
    }

    const invoice = await one.mint.invoice(300);
    const prices = [];
    for (const wallet of wallets)
      prices.push((await wallet.previewMelt((await wallet.createMeltQuote(invoice)).id)).maxFee);
    const cheapest = await multi.previewPay(invoice);
    const chosen = stages.findIndex(({ mint }) => mint.url === cheapest.parts[0].mint);
    t.diagnostic(`prices: ${prices}`);
    assert.deepEqual(
      [cheapest.parts.length, cheapest.maxFee, cheapest.identified],
      [1, prices[chosen], false],
    );
    assert.ok(prices[chosen] <= prices[1 - chosen]);
    await pay(cheapest);

    const richer = await multi.previewPay(await one.mint.invoice(200));
    assert.deepEqual(
      richer.parts.map(({ mint }) => mint),
      [stages[1 - chosen].mint.url],
    );
    await pay(richer);

    const gathered = await multi.previewPay(await one.mint.invoice(240));
    const isInParts = names.every((name) => name === 'cdk');
    assert.deepEqual([gathered.parts.length, gathered.transfers.length], isInParts ? [2, 0] : [1, 1]);
    await pay(gathered);
  });

  for (const [i, stage] of stages.entries()) {
    if (i > 0 && names[0] === names[1]) continue;
    test(`moveMint follows ${stage.name} to a second URL, with its ecash, login and old tokens`, async (t) => {
      const multi = await open(t);
      const { url } = stage.mint;
      const old = await (await stage.join(multi, { funds: 100 })).send(30);
      await refused(multi.moveMint(url, stages[1 - i].mint.url), 'wrong-mint');

      const moved = await startRelay(t, url);
      const restores = recordPosts(multi.page, '/v1/restore');
      await multi.moveMint(url, moved);
      assert.deepEqual(
        restores.map(({ status }) => status),
        [200],
      );
      const hosts = new Set();
      multi.page.on(
        'request',
        (request) => request.url().includes('/v1/') && hosts.add(new URL(request.url()).origin),
      );
      assert.deepEqual(
        (await multi.mints()).map((mint) => mint.url),
        [moved],
      );
      const wallet = await addMintIn(multi, moved);
      const received = await multi.receive(old.token);
      assert.deepEqual([received.state, received.mint], ['done', moved]);
      await wallet.auth.bats.topUp();
      await fund(wallet, 10);
      assert.deepEqual([...hosts], [moved]);
      await stage.assertHolds(t, wallet, 80n - old.fee + received.amount);
    });
  }
});
