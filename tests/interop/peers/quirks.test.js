// Holds each real mint to what docs/contributing/mint-differences.md says about it. MINTS chooses the mints.
import assert from 'node:assert/strict';
import { createHash, randomUUID } from 'node:crypto';
import { after, before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { base64urlnopad } from '@scure/base';
import { startProvider } from '../../provider/provider.js';
import { openBlankPage } from './blank-page.js';
import { selectedMints, startMint } from './index.js';
import { encodeBat, proofY, quoteKey, rawClient, signQuote } from './raw-client.js';

const columns = ['nutshell', 'nutshell-legacy', 'cdk'];
const ok = 'ok';
const mintQuote = '/v1/mint/quote/bolt11';
const meltQuote = '/v1/melt/quote/bolt11';
const json = { 'content-type': 'application/json' };

/** A reply as one table cell: 'ok', the mint's error code, or the HTTP status where there is no code. */
const cell = ({ status, code }) =>
  status === 200 ? ok : status === 400 && code >= 0 ? code : `HTTP ${status}`;

const amounts = (signatures) => signatures.filter(({ dleq }) => dleq).map(({ amount }) => amount);

function idDerives({ id, keys, unit }, suffix = '') {
  const list = Object.entries(keys).sort(([a], [b]) => Number(a) - Number(b));
  const preimage = `${list.map((entry) => entry.join(':')).join(',')}|unit:${unit}${suffix}`;
  return id === `01${createHash('sha256').update(preimage).digest('hex')}`;
}

let provider;
let browser;
before(async () => {
  provider = await startProvider();
  browser = await openBlankPage();
});
after(() => Promise.all([provider?.stop(), browser?.close()]));

for (const name of selectedMints()) {
  const isCdk = name === 'cdk';
  /** Picks this mint's value from one for each of `columns`. */
  const pick = (...values) => values[columns.indexOf(name)];
  const expect = async (reply, ...values) => assert.equal(cell(await reply), pick(...values));
  const expectOk = (reply) => expect(reply, ok, ok, ok);

  function suite(title, options, define) {
    describe(`${name}, ${title}`, () => {
      const peer = {};
      before(async () => {
        const login = options.auth ? provider : undefined;
        peer.mint = await startMint(name, { ...options, provider: login });
        peer.client = await rawClient(peer.mint, login);
      });
      after(() => peer.mint?.stop());
      define((title, check) => test(title, () => check(peer.client, peer.mint)));
    });
  }

  const gate = (client, { gateRoute }, bat) =>
    client.request(gateRoute.path, JSON.parse(gateRoute.body), bat && { 'blind-auth': bat });

  suite('auth', { auth: true }, (row) => {
    row('a missing or invalid CAT', async (client) => {
      const outputs = client.outputs([1], client.authKeyset);
      await expect(client.request('/v1/auth/blind/mint', { outputs }), 0, 0, 30001);
      await expect(client.requestBats(1, 'not.a.token'), 30002, 80002, 30002);
    });

    row('too many BATs', (client) => expect(client.requestBats(101), 31003, 81003, 11006));

    row('a missing or refused BAT', async (client, mint) => {
      const bat = await client.takeBat();
      const send = (changes) => gate(client, mint, encodeBat({ ...bat, ...changes }));
      await expect(gate(client, mint), 0, 0, 31001);
      await expect(gate(client, mint, 'authAxx'), 31002, 81002, 'HTTP 400');
      await expect(send({ secret: 'another' }), 31002, 81002, 10001);
      await expect(send({ id: '00ffffffffffffff' }), 31002, 81002, 12001);
      await expectOk(send());
      await expect(send(), 31002, 81002, 11001);
    });

    row('a BAT without its padding', async (client, mint) => {
      // Trailing spaces give the JSON a length that needs padding.
      const spaced = (bytes) => Buffer.from(String(bytes).padEnd(301));
      const unpadded = { encode: (bytes) => base64urlnopad.encode(spaced(bytes)) };
      await expect(gate(client, mint, encodeBat(await client.takeBat(), unpadded)), ok, 81002, ok);
    });

    row('a BAT after a failed request', async (client, mint) => {
      async function reuseAfter(body) {
        const bat = encodeBat(await client.takeBat());
        await client.request('/v1/mint/bolt11', body, { 'blind-auth': bat });
        return gate(client, mint, bat);
      }
      await expect(reuseAfter({ quote: randomUUID(), outputs: client.outputs([1]) }), ok, ok, 11001);
      await expect(reuseAfter({}), 31002, 81002, ok);
    });

    row('the gate route admits one BAT once', async (client, mint) => {
      const bat = encodeBat(await client.takeBat());
      const replies = await Promise.all(Array.from({ length: 20 }, () => gate(client, mint, bat)));
      assert.equal(replies.filter(({ status }) => status === 200).length, 1);
    });

    row('a replay without a BAT', async (client) => {
      async function replay(path, body) {
        await expectOk(client.call(path, body));
        return client.request(path, body);
      }
      const swap = { inputs: await client.mintProofs([2]), outputs: client.outputs([1]) };
      await expect(replay('/v1/swap', swap), 0, 0, ok);
      const issue = { quote: (await client.paidQuote(1)).quote, outputs: client.outputs([1]) };
      await expect(replay('/v1/mint/bolt11', issue), 0, 0, 31001);
    });

    row('paths below a listed one', async (client) => {
      const { quote } = await client.paidQuote(1);
      const listed = (await client.request('/v1/info')).nuts[22].protected_endpoints;
      assert.ok(listed.every(({ path }) => !path.startsWith(`${mintQuote}/`)));
      await expect(client.request(`${mintQuote}/check`, { quotes: [quote] }), ok, 0, 31001);
      await expect(client.request(`${mintQuote}/${quote}`), ok, ok, 31001);
    });

    row('the auth keyset', async ({ authKeyset }) => {
      const sharedByEveryNutshell = '024ec000e31e230e4c59760def29601557c0b1650617dc8f38d3b2cfd21ad0351b';
      assert.equal(authKeyset.keys[1] === sharedByEveryNutshell, !isCdk);
      assert.equal(authKeyset.id.slice(0, 2), pick('01', '00', '01'));
      assert.ok(!authKeyset.input_fee_ppk);
      assert.equal(idDerives(authKeyset), isCdk);
      assert.equal(idDerives(authKeyset, '|input_fee_ppk:100'), name === 'nutshell');
    });

    row('a browser can send both headers and read auth errors', async (client, mint) => {
      const post = (path, body, headers) =>
        browser.fetch(mint.url + path, { method: 'POST', body, headers: { ...json, ...headers } });
      const { path, body } = mint.gateRoute;
      const bat = { 'Blind-auth': encodeBat(await client.takeBat()) };
      await expect(post(path, body), 0, 0, 31001);
      await expectOk(post(path, body, bat));
      await expect(post(path, body, bat), 31002, 81002, 11001);
      const outputs = JSON.stringify({ outputs: client.outputs([1], client.authKeyset) });
      await expect(
        post('/v1/auth/blind/mint', outputs, { 'Clear-auth': 'not.a.token' }),
        30002,
        80002,
        30002,
      );
    });

    row('a browser opens the WebSocket', async (_client, mint) => {
      const connect = (url) =>
        new Promise((resolve) => {
          Object.assign(new WebSocket(url), { onopen: () => resolve(true), onerror: () => resolve(false) });
        });
      assert.equal(await browser.page.evaluate(connect, `${mint.url.replace('http', 'ws')}/v1/ws`), !isCdk);
      await browser.page.reload();
    });
  });

  for (const auth of [false, true]) {
    const title = auth ? 'behind a BAT' : 'without auth';
    // Behind a BAT, Nutshell reports every failure as a refused BAT.
    const expectFailure = (reply, ...codes) => expect(reply, ...(auth ? [31002, 81002, codes[2]] : codes));
    const swap = (client, inputs, outputs) => client.call('/v1/swap', { inputs, outputs });
    const issue = (client, body) => client.call('/v1/mint/bolt11', body);
    const proofState = async (client, proof) =>
      (await client.request('/v1/checkstate', { Ys: [proofY(proof)] })).states[0].state;

    async function prepareMelt(client, mint, outcome, outputs = client.outputs([1, 1, 1, 1, 1])) {
      const request = await mint.invoice(100, outcome);
      const { quote } = await client.call(meltQuote, { request, unit: 'sat' });
      const body = { quote, inputs: await client.mintProofs([128]), outputs };
      const send = (changes) => client.call('/v1/melt/bolt11', { ...body, ...changes });
      return { ...body, request, send, check: () => client.call(`${meltQuote}/${quote}`) };
    }

    suite(`money ${title}`, { auth }, (row) => {
      row('quote signatures', async (client) => {
        const key = quoteKey();
        async function signed(format, signer, lock = { pubkey: key.pubkey }) {
          const { quote } = await client.paidQuote(1, lock);
          const outputs = client.outputs([1]);
          return issue(client, { quote, outputs, signature: signQuote(format, signer, quote, outputs) });
        }
        const refused = auth ? 81002 : 20008;
        await expectOk(signed('legacy', key));
        await expect(signed('v1', key), ok, refused, ok);
        await expectFailure(signed('legacy', quoteKey()), 20008, 20008, 20008);
        await expect(signed('legacy', key, {}), ok, ok, 20008);
      });

      row('what a mint quote echoes', async (client) => {
        const { pubkey } = quoteKey();
        const quote = await client.paidQuote(3, { pubkey });
        assert.deepEqual([quote.amount, quote.unit, quote.pubkey], [3, 'sat', pubkey]);
        assert.equal(quote.amount_paid, pick(3, undefined, 3));
        assert.equal(quote.expiry === null, !isCdk);
      });

      row('an issued, replayed or unknown quote', async (client) => {
        const body = { quote: (await client.paidQuote(1)).quote, outputs: client.outputs([1]) };
        await expectOk(issue(client, body));
        assert.equal((await client.request('/v1/info')).nuts[19]?.ttl, pick(undefined, undefined, 60));
        await expectFailure(issue(client, body), 11003, 10002, ok);
        await expectFailure(issue(client, { ...body, outputs: client.outputs([1]) }), 20002, 11000, 20002);
        await expectFailure(
          issue(client, { quote: randomUUID(), outputs: client.outputs([1]) }),
          0,
          0,
          50000,
        );
      });

      row('spent, invalid and unbalanced inputs', async (client) => {
        const [proof] = await client.mintProofs([2]);
        const spend = (changes, amount = 1) =>
          swap(client, [{ ...proof, ...changes }], client.outputs([amount]));
        await expectFailure(spend({ secret: 'another' }), 10001, 10003, 10001);
        await expectFailure(spend({}, 2), 11000, 11000, 11005);
        const scalar = '11'.repeat(32);
        await expectOk(spend({ dleq: { e: scalar, s: scalar, r: scalar }, unknown: true }));
        await expectFailure(spend(), 11001, 11001, 11001);
      });

      row('outputs that are already signed', async (client, mint) => {
        const [first, second] = await client.mintProofs([2, 2]);
        const outputs = client.outputs([1]);
        await expectOk(swap(client, [first], outputs));
        await expectFailure(swap(client, [second], outputs), 11003, 10002, 11008);
        const { quote } = await client.paidQuote(1);
        await expectFailure(issue(client, { quote, outputs }), 11003, 10002, 20006);
        await expectFailure((await prepareMelt(client, mint, 'paid', outputs)).send(), 11003, 10002, 20006);
      });

      row('a failed melt frees its blanks, and change can be fetched or restored', async (client, mint) => {
        const failed = await prepareMelt(client, mint, 'failed');
        await expectFailure(failed.send(), 20004, 20004, 20004);
        assert.equal((await failed.check()).state, 'UNPAID');
        assert.equal(await proofState(client, failed.inputs[0]), 'UNSPENT');

        const paid = await prepareMelt(client, mint, 'paid', failed.outputs);
        const change = [16, 8, 2];
        assert.deepEqual(amounts((await paid.send()).change), change);
        assert.deepEqual(amounts((await paid.check()).change), change);
        const restored = await client.call('/v1/restore', { outputs: paid.outputs });
        assert.deepEqual(amounts(restored.signatures), change);
        assert.ok(restored.outputs.every(({ amount }) => amount === 1));
        await expectFailure(paid.send({ inputs: failed.inputs, outputs: [] }), 20006, 11000, 20006);
      });

      row('a pending melt', async (client, mint) => {
        const melt = await prepareMelt(client, mint, 'pending');
        // Otherwise cdk holds the request for a minute.
        assert.equal((await melt.send({ prefer_async: isCdk })).state, 'PENDING');
        assert.equal(await proofState(client, melt.inputs[0]), 'PENDING');
        const outputs = client.outputs([64, 32, 16, 8, 4, 2, 1]);
        await expectFailure(swap(client, melt.inputs, outputs), 11002, 11000, 11002);
        if (isCdk) return assert.rejects(mint.settlePending(melt.request), /cannot settle/);
        await mint.settlePending(melt.request);
        const { state, change } = await melt.check();
        assert.deepEqual([state, amounts(change)], ['PAID', [16, 8, 2, 1]]);
      });

      row('a rotated keyset', async (client, mint) => {
        const inputs = await client.mintProofs([4]);
        await mint.rotateKeyset(250);
        await expectFailure(swap(client, inputs, client.outputs([2, 1])), 12002, 11000, 12002);
        await client.loadKeys();
        assert.equal(client.keyset.final_expiry, pick(0, undefined, undefined));
        assert.equal(idDerives(client.keyset, '|input_fee_ppk:250'), isCdk);
        assert.equal(idDerives(client.keyset, '|input_fee_ppk:250|final_expiry:0'), name === 'nutshell');
        const outputs = client.outputs([2, 1]);
        const fresh = client.unblind(outputs, await swap(client, inputs, outputs));
        // Nutshell restarts here, and must keep the new keyset.
        await mint.invoice(1, 'failed');
        await expectOk(swap(client, fresh, client.outputs([2])));
      });
    });

    suite(`unpaid quotes ${title}`, { auth, autoPay: false }, (row) => {
      row('minting is refused', async (client) => {
        const { quote } = await client.call(mintQuote, { amount: 1, unit: 'sat' });
        await expectFailure(issue(client, { quote, outputs: client.outputs([1]) }), 20001, 20001, 20001);
      });
    });
  }

  // Nutshell 0.17 has no such setting, so its quotes are still young in this suite.
  const shortTtl = isCdk ? { 'info.quote_ttl': { mint_ttl: 2, melt_ttl: 2 } } : { MINT_QUOTE_TTL: 2 };
  suite('limits', { settings: shortTtl }, (row) => {
    row('a paid quote outlives its expiry', async (client) => {
      const { quote } = await client.paidQuote(1);
      await sleep(3100);
      await expectOk(client.call('/v1/mint/bolt11', { quote, outputs: client.outputs([1]) }));
    });

    row('lists hold 1000 items', async (client) => {
      const [proof] = await client.mintProofs([2]);
      const [output] = client.outputs([1]);
      const Ys = Array.from({ length: 1001 }, (_, index) => proofY({ secret: String(index) }));
      const outputs = Ys.map((B_) => ({ ...output, B_ }));
      const inputs = Ys.map((secret) => ({ ...proof, secret }));
      const tooLong = (path, body, code) => expect(client.call(path, body), 'HTTP 422', 'HTTP 422', code);
      await expectOk(client.call('/v1/checkstate', { Ys: Ys.slice(1) }));
      await expectOk(client.call('/v1/restore', { outputs: outputs.slice(1) }));
      await tooLong('/v1/checkstate', { Ys }, 11014);
      await tooLong('/v1/restore', { outputs }, 11015);
      await tooLong('/v1/swap', { inputs, outputs: [output] }, 11014);
      await tooLong('/v1/swap', { inputs: [proof], outputs }, 11015);
    });
  });

  // cdk has neither rate limits nor a setting for path patterns.
  if (isCdk) continue;

  const settings = {
    MINT_RATE_LIMIT: true,
    [pick('MINT_AUTH_RATE_LIMIT_PER_MINUTE', 'MINT_TRANSACTION_RATE_LIMIT_PER_MINUTE')]: 1,
    MINT_GLOBAL_RATE_LIMIT_PER_MINUTE: 1,
    MINT_REQUIRE_BLIND_AUTH_PATHS: JSON.stringify([
      ['GET', '^/v1/melt/.*'],
      ['GET', `${mintQuote}/*`],
    ]),
  };
  suite('rate limits and patterns', { auth: true, settings }, (row) => {
    row('the BAT rate limit', async (client) => {
      await expectOk(client.requestBats(1));
      await expect(client.requestBats(1), 31004, 81004);
    });

    row('a browser cannot read a 429', async (client, mint) => {
      // Nutshell exempts loopback, so the requests name a client as a reverse proxy would.
      const headers = { 'X-Forwarded-For': '192.0.2.1' };
      await expectOk(browser.fetch(`${mint.url}/v1/keysets`, { headers }));
      assert.equal((await browser.fetch(`${mint.url}/v1/keysets`, { headers })).status, 'blocked');
      await expect(client.request('/v1/keysets', undefined, headers), 'HTTP 429', 'HTTP 429');
    });

    row('patterns', async (client) => {
      const isProtected = async (path) => /Missing blind auth/.test((await client.request(path)).detail);
      assert.equal(await isProtected(`${mintQuote}/id`), true);
      assert.equal(await isProtected(`${meltQuote}/id`), pick(false, true));
    });
  });
}
