// M1: the page is killed at each step of each operation. The next open must account for every sat.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { audit, MNEMONIC, plant, requestsTo, settled, tokenFrom } from '../../support/money.js';
import { devMint, eventually } from '../../support/scenes.js';

const chrome = useChrome();

const SWAP = '/v1/swap';
const MELT = '/v1/melt/bolt11';

/** Each prepares an operation, and returns the call to make and the route that moves its money. */
const operations = {
  async mint(wallet, mint) {
    const { id } = await wallet.createMintQuote(50);
    await mint.pay(id);
    return { call: ['mint', id], path: '/v1/mint/bolt11' };
  },
  send: async () => ({ call: ['send', 21], path: SWAP }),
  async receive(_wallet, mint) {
    const token = await tokenFrom(mint, 13);
    return { call: ['receive', token], path: SWAP, tokens: [token] };
  },
  melt: async (wallet, mint) => ({
    call: ['melt', (await wallet.createMeltQuote(await mint.invoice(40))).id],
    path: MELT,
  }),
  'melt, in the swap before it': async (wallet, mint) => ({
    call: ['melt', (await wallet.createMeltQuote(await mint.invoice(5))).id],
    path: SWAP,
  }),
  reclaim: async (wallet) => ({ call: ['reclaim', (await wallet.send(21)).id], path: SWAP }),
};

/** Runs in the page: stops the wallet for good at one step, and says so in `globalThis.stopped`. */
function stopAt({ step, path }) {
  const stop = () => {
    globalThis.stopped = true;
    return new Promise(() => {});
  };
  let replied = false;
  const { commit } = nutveil.IndexedDbStore.prototype;
  nutveil.IndexedDbStore.prototype.commit = function (changes, expected) {
    const entries = [...changes]
      .filter(([key]) => key.includes('/entry/'))
      .map(([, value]) => JSON.parse(value));
    if (step === 'before the journal' && entries.some(({ plan }) => plan?.path === path)) return stop();
    if (step === 'before the commit' && replied && entries.length > 0) return stop();
    return commit.call(this, changes, expected);
  };
  const { fetch } = globalThis;
  globalThis.fetch = async (url, init) => {
    if (!url.endsWith(path)) return fetch(url, init);
    if (step === 'before the request') return stop();
    const response = await fetch(url, init);
    replied = true;
    return response;
  };
}

/** Ends the renderer's process, so that no handler of the page runs. */
async function kill(page) {
  const session = await page.context().newCDPSession(page);
  const crashed = page.waitForEvent('crash');
  session.send('Page.crash').catch(() => {});
  await crashed;
  await page.close();
}

const steps = [
  'before the journal',
  'before the request',
  'with the reply lost',
  'before the commit',
  'with the request landing late',
];

for (const nut19 of [false, true]) {
  for (const [name, prepare] of Object.entries(operations)) {
    for (const step of steps) {
      test(`M1: ${name}, killed ${step}, ${nut19 ? 'with' : 'without'} NUT-19`, async (t) => {
        const [mint, profile] = await Promise.all([devMint(t, { feePpk: 100, nut19 }), chrome.profile(t)]);
        await plant(mint, [64, 128]);
        await mint.configure({ blindAuth: true });
        const options = { mint: mint.url, mnemonic: MNEMONIC, auth: { poolSize: 10 } };
        const doomed = await profile.wallet({ ...options, background: false });
        await doomed.restore({ gap: 10 });
        const { call, path, tokens } = await prepare(doomed, mint);
        await mint.clearLog();

        const when = { 'with the reply lost': 'after', 'with the request landing late': 'before' }[step];
        const hold = when && (await mint.fault({ path, kind: 'hold', when }));
        await doomed.page.evaluate(stopAt, { step, path });
        await doomed.page.evaluate(([method, argument]) => void wallet[method](argument), call);
        await (hold ? hold.held() : doomed.page.waitForFunction(() => globalThis.stopped));
        await kill(doomed.page);
        if (when === 'after') await hold.release({ drop: true });

        // Nothing but opening it again.
        const wallet = await profile.wallet(options);
        const [kind] = call;
        if (kind === 'mint')
          await eventually(async () => assert.equal((await wallet.balance()).available, 242n));
        await settled(wallet);
        if (when === 'before') await hold.release();

        const { pending } = await audit(wallet, mint, tokens);
        assert.equal(pending, 0n);
        const entry = (await wallet.history()).find((operation) => operation.kind === kind);
        const wasJournalled = step !== 'before the journal' || kind === 'mint';
        assert.equal(entry?.state, wasJournalled ? ({ send: 'pending' }[kind] ?? 'done') : undefined);

        const log = await mint.log();
        const bats = log.map(({ headers }) => headers['blind-auth']).filter(Boolean);
        assert.equal(new Set(bats).size, bats.length);
        if (step === 'with the reply lost' && path !== MELT) {
          const replayed = (await requestsTo(mint, path)).length === 2;
          // A payment that follows may restore its own change.
          const paidAt = log.findIndex((request) => request.path === MELT);
          const recovery = paidAt < 0 ? log : log.slice(0, paidAt);
          const restored = recovery.some((request) => request.path === '/v1/restore');
          assert.deepEqual({ replayed, restored }, { replayed: nut19, restored: !nut19 });
        }
      });
    }
  }
}
