// M1: the page is killed at each step of each operation. The next open must account for every sat.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertDistinct, batsSeen } from './auth-steps.js';
import { MELT, SWAP } from './mishaps.js';
import { audit, MNEMONIC, plant, requestsTo, settled, tokenFrom } from './money.js';
import { devMint, eventually } from './scenes.js';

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

/**
 * Stops the wallet for good at one step, and says so in `scope.stopped`. It runs in a page as it is.
 * The journal is the commit that takes counters, and the result is the one that stores proofs.
 */
export function stopAt({ step, path }, scope = globalThis, store = nutveil.IndexedDbStore.prototype) {
  const stop = () => {
    scope.stopped = true;
    return new Promise(() => {});
  };
  let replied = false;
  const { commit } = store;
  store.commit = function (changes, expected) {
    const writes = (record) => [...changes].some(([key, value]) => value && record.test(key));
    if (step === 'before the journal' && writes(/^counter\//)) return stop();
    if (step === 'before the commit' && replied && writes(/\/proof\//)) return stop();
    return commit.call(this, changes, expected);
  };
  const { fetch } = scope;
  scope.fetch = async (url, init) => {
    if (!url.endsWith(path)) return fetch(url, init);
    if (step === 'before the request') return stop();
    const response = await fetch(url, init);
    replied = true;
    return response;
  };
}

const steps = [
  'before the journal',
  'before the request',
  'with the reply lost',
  'before the commit',
  'with the request landing late',
];

export const everyCrash = [false, true].flatMap((nut19) =>
  Object.keys(operations).flatMap((name) => steps.map((step) => ({ name, step, nut19 }))),
);

/** Each operation and each step, and both ways to recover a lost reply. */
export const someCrashes = [
  { name: 'mint', step: 'with the reply lost', nut19: true },
  { name: 'send', step: 'with the reply lost', nut19: false },
  { name: 'receive', step: 'before the request', nut19: false },
  { name: 'melt', step: 'before the commit', nut19: false },
  { name: 'melt, in the swap before it', step: 'with the request landing late', nut19: true },
  { name: 'reclaim', step: 'before the journal', nut19: false },
];

/**
 * `killer` knows the host's pages: `arm(page, where)` applies `stopAt`, `hasStopped(page)` reads its
 * mark, and `kill(page)` ends the page without warning.
 */
export function testCrashes(host, killer, crashes) {
  for (const { name, step, nut19 } of crashes) {
    test(`M1: ${name}, killed ${step}, ${nut19 ? 'with' : 'without'} NUT-19`, async (t) => {
      const [mint, profile] = await Promise.all([devMint(t, { feePpk: 100, nut19 }), host.profile(t)]);
      await plant(mint, [64, 128]);
      await mint.configure({ blindAuth: true });
      const options = { mint: mint.url, mnemonic: MNEMONIC, auth: { poolSize: 10 } };
      const doomed = await profile.wallet({ ...options, background: false });
      await doomed.restore({ gap: 10 });
      const { call, path, tokens } = await operations[name](doomed, mint);
      await mint.clearLog();

      const when = { 'with the reply lost': 'after', 'with the request landing late': 'before' }[step];
      const hold = when && (await mint.fault({ path, kind: 'hold', when }));
      await killer.arm(doomed.page, { step, path });
      const [kind, argument] = call;
      doomed[kind](argument).catch(() => {});
      await (hold ? hold.held() : eventually(async () => assert.ok(await killer.hasStopped(doomed.page))));
      await killer.kill(doomed.page);
      if (when === 'after') await hold.release({ drop: true });

      // Nothing but opening it again.
      const wallet = await profile.wallet(options);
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
      assertDistinct(await batsSeen(mint));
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
