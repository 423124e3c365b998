// Three tabs work at random on one wallet while the mint drops replies, fails and rotates its keys.
// SEED picks the operations and the faults; how the tabs interleave is up to the machine.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertDistinct, batsSeen } from './auth-steps.js';
import { audit, fund, MNEMONIC, tokenFrom } from './money.js';
import { seededRandom } from './random.js';
import { eventually, logIn, protectedMint } from './scenes.js';

const SEED = Number(process.env.SEED ?? 1);
const TABS = 3;

/** What a user may rightly be told under these faults. Any other error fails the run. */
const EXPECTED = [
  'insufficient-funds',
  'fee-exceeds-amount',
  'token-spent',
  'payment-failed',
  'network-error',
  'mint-unavailable',
  'operation-pending',
];

/** `OPERATIONS` in the environment takes the place of `usualLength`. */
export function testRandomRun(host, usualLength) {
  const length = Number(process.env.OPERATIONS ?? usualLength);
  test(`${length} random operations in ${TABS} tabs leave the books exact (seed ${SEED})`, (t) =>
    run(t, host, length));
}

async function run(t, host, length) {
  const { mint, provider } = await protectedMint(t, { feePpk: 100 });
  const profile = await host.profile(t);
  const options = { mint: mint.url, mnemonic: MNEMONIC, auth: { refillDelay: [0, 500] } };
  const tabs = await Promise.all(Array.from({ length: TABS }, () => profile.wallet(options)));
  await logIn(tabs[0].auth, provider);
  await fund(tabs[0], mint, 2000);

  let faultSeed = SEED;
  for (const path of [
    '/v1/swap',
    '/v1/mint/bolt11',
    '/v1/melt/bolt11',
    '/v1/restore',
    '/v1/checkstate',
    '/v1/auth/blind/mint',
  ]) {
    for (const fault of [{ kind: 'drop' }, { kind: 'reply', status: 503 }]) {
      for (const when of ['before', 'after'])
        await mint.fault({ path, when, probability: 0.03, seed: faultSeed++, ...fault });
    }
  }

  const tokens = [];
  const sends = [];
  const pendingInvoices = [];
  const tally = {};
  const count = (what) => {
    tally[what] = (tally[what] ?? 0) + 1;
  };

  const actions = {
    mint: (wallet, random) => fund(wallet, mint, 1 + random.below(300)),
    async send(wallet, random) {
      const sent = await wallet.send(1 + random.below(100), { includeFee: random.below(2) === 0 });
      tokens.push(sent.token);
      sends.push(sent);
    },
    async receive(wallet, random) {
      const own = random.below(2) === 0 ? sends.at(-1 - random.below(5))?.token : undefined;
      const token = own ?? (await tokenFrom(mint, 2 + random.below(100)));
      tokens.push(token);
      await wallet.receive(token);
    },
    async reclaim(wallet, random) {
      const sent = sends.at(-1 - random.below(5));
      if (sent) await wallet.reclaim(sent.id);
    },
    async melt(wallet, random) {
      const outcome = random.pick(['paid', 'paid', 'failed', 'pending']);
      const invoice = await mint.invoice(1 + random.below(80), outcome);
      if (outcome === 'pending') pendingInvoices.push(invoice);
      if (pendingInvoices.length > 3)
        await mint.settle(pendingInvoices.shift(), random.pick(['paid', 'failed']));
      await wallet.melt((await wallet.createMeltQuote(invoice)).id);
    },
  };
  const weather = [
    (random) => mint.rotateKeyset({ feePpk: random.pick([0, 100, 250]), version: random.pick(['00', '01']) }),
    (random) => mint.configure({ nut19: random.below(2) === 0 }),
    () => mint.rotateAuthKeyset(),
  ];

  async function work(tab) {
    const random = seededRandom(SEED * TABS + tab);
    for (let done = tab; done < length; done += TABS) {
      if (random.below(20) === 0) {
        await random.pick(weather)(random);
        count('changes at the mint');
      }
      const name = random.pick(['mint', 'send', 'send', 'receive', 'receive', 'reclaim', 'melt']);
      const cutShortAfter = random.below(12) === 0 ? random.below(120) : undefined;
      let cut = false;
      const running = actions[name](tabs[tab], seededRandom(random.below(2 ** 30))).then(
        () => count(name),
        (error) => {
          if (error.name === 'NutveilError' ? !EXPECTED.includes(error.code) : !cut) throw error;
          count(error.code ?? 'cut short by a reload');
        },
      );
      if (cutShortAfter !== undefined) {
        await Promise.race([running, new Promise((resolve) => setTimeout(resolve, cutShortAfter))]);
        cut = true;
        await tabs[tab].page.reload();
        await running;
        tabs[tab] = await tabs[tab].reload();
      }
      await running;
    }
  }
  await Promise.all(tabs.map((_, tab) => work(tab)));

  await mint.clearFaults();
  for (const invoice of pendingInvoices) await mint.settle(invoice, 'paid');
  for (const other of tabs.slice(1)) await other.page.close();
  const wallet = await tabs[0].reload({ background: false });
  await eventually(async () => {
    const left = (await wallet.resume()).filter(({ waitingFor }) =>
      ['mint', 'lightning', 'login'].includes(waitingFor),
    );
    assert.deepEqual(left, []);
  });
  const books = await audit(wallet, mint, tokens);
  assert.equal(books.pending, 0n);

  const log = await mint.log();
  assertDistinct(await batsSeen(mint));
  tally.faults = log.filter(({ fault }) => fault).length;
  for (const happened of [...Object.keys(actions), 'faults', 'changes at the mint'])
    assert.ok(tally[happened] > 0, happened);
  t.diagnostic(
    JSON.stringify({ ...tally, ...books }, (_, value) => (typeof value === 'bigint' ? Number(value) : value)),
  );
}
