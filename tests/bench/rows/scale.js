// Wallets of 1,000 and 10,000 proofs, on disk, which a restore has filled.
import assert from 'node:assert/strict';
import { getTokenMetadata } from '@cashu/cashu-ts';
import { fund, MNEMONIC } from '../fixtures.js';
import { figure, median, spread, table, verdict } from '../report.js';
import { call } from '../rig.js';

const ROUNDS = 7;
const SEND_LIMIT_MS = 200;

async function filledWallet(rig, proofs) {
  const mint = await rig.mint();
  const available = await fund(mint, proofs);
  const options = { mint: mint.url, name: crypto.randomUUID() };
  const page = await rig.diskPage();
  await call(page, 'wallet', 'open', { ...options, mnemonic: MNEMONIC });
  const filling = await call(page, 'wallet', 'restore');
  assert.equal(filling.value.available, available);
  return { page, options, available, filling };
}

const holdsAll = ({ available }, balance) => assert.deepEqual(balance, { available, pending: 0n });
const isWorthItsAmount = (_, { token, amount }) =>
  assert.equal(getTokenMetadata(token).amount.toBigInt(), amount);

const WORK = [
  { label: '`open` and the first `balance`, after a reload', name: 'open', reload: true, check: holdsAll },
  { label: '`balance`', name: 'balance', check: holdsAll },
  { label: '`send`, exact', name: 'sendExact', limit: SEND_LIMIT_MS, check: isWorthItsAmount },
  {
    label: '`send`, without the swap request',
    name: 'sendSwapped',
    limit: SEND_LIMIT_MS,
    check: isWorthItsAmount,
  },
];

/** The time to the balance while core.wasm is asked for and never answered; nothing if it does not come. */
async function openWithoutCore(rig, wallet) {
  const page = await rig.diskPage();
  await page.route('**/core.wasm', () => {});
  const asked = page.waitForRequest('**/core.wasm');
  const giveUp = setTimeout(() => page.close(), 20_000);
  const opened = await call(page, 'wallet', 'open', wallet.options).catch((error) =>
    page.isClosed() ? undefined : Promise.reject(error),
  );
  clearTimeout(giveUp);
  await asked;
  await page.close();
  if (opened) holdsAll(wallet, opened.value);
  return opened?.ms;
}

export async function scale(rig) {
  const wallets = [await filledWallet(rig, 1000), await filledWallet(rig, 10_000)];
  const heldBack = await openWithoutCore(rig, wallets[1]);
  const rows = [];
  for (const { label, name, reload, limit, check } of WORK) {
    const times = wallets.map(() => []);
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [i, wallet] of wallets.entries()) {
        if (reload) await wallet.page.reload();
        const { ms, value } = await call(wallet.page, 'wallet', name, wallet.options);
        check(wallet, value);
        times[i].push(ms);
        // The core starts in the background, and would take time from the next measurement.
        if (reload) await call(wallet.page, 'wallet', 'coreStarted');
      }
    }
    const [small, large] = times.map((each) => median(each.slice(1)));
    const cells = times.flatMap(([first, ...warm]) => [
      figure(first),
      `${figure(median(warm))} (${spread(warm)})`,
    ]);
    const target = limit ? `≤ 10×, and ≤ ${limit}` : '≤ 10×';
    const met = large / small <= 10 && large <= (limit ?? Infinity);
    rows.push([label, ...cells, `${figure(large / small)}×`, target, verdict(met)]);
  }
  const shown = heldBack !== undefined;
  rows.push(
    [
      '`open` and `balance` with `core.wasm` held back',
      '',
      '',
      shown ? figure(heldBack) : '',
      '',
      '',
      'shows the balance',
      verdict(shown),
    ],
    [
      'The `restore` that filled it, with its requests',
      ...wallets.flatMap(({ filling }) => [figure(filling.ms + filling.waited), '']),
    ],
  );
  const columns = ['1,000', '10,000'].flatMap((count) => [`${count}: first`, `${count}: median (spread)`]);
  return table(
    'Wallets of 1,000 and 10,000 proofs',
    ['Work', ...columns, 'Growth', 'Target', 'Result'],
    rows,
  );
}
