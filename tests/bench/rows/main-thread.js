// Each line is the first such call in a new page.
import assert from 'node:assert/strict';
import { checkBats, fund, MNEMONIC } from '../fixtures.js';
import { figure, table, verdict } from '../report.js';
import { call } from '../rig.js';
import { AUTH_MANAGER } from './top-up.js';

const CONTROL_MS = 80;

export async function mainThread(rig) {
  const { mint, access } = await rig.protectedMint();
  const funded = await rig.mint();
  const available = await fund(funded, 1000);
  const rows = [];

  async function watch(label, judged, ...work) {
    const page = await rig.diskPage();
    const seen = await call(page, 'main-thread', ...work);
    await page.close();
    const { longestGap, longTasks } = seen;
    const longest = longTasks.length > 0 ? figure(Math.max(...longTasks)) : '';
    const result = judged ? ['no task over 50', verdict(longTasks.length === 0)] : [];
    rows.push([label, figure(longestGap), longTasks.length, longest, ...result]);
    return seen;
  }

  for (const password of [undefined, 'a password']) {
    const sealed = password ? ', with a password' : '';
    const topUp = await watch(`Top-up of 100 BATs${sealed}`, true, 'topUp', 'top-up-nutveil', {
      ...access,
      password,
    });
    await checkBats(mint, topUp.value);
    const options = { mint: funded.url, mnemonic: MNEMONIC, password };
    const restore = await watch(`Restore of 1,000 proofs${sealed}`, true, 'restore', options);
    assert.equal(restore.value.available, available);
  }
  await checkBats(
    mint,
    (await watch(`${AUTH_MANAGER.name}, 100 BATs`, false, 'topUp', AUTH_MANAGER.module, access)).value,
  );
  const control = await watch(`Control: a loop of ${CONTROL_MS} ms`, false, 'block', CONTROL_MS);
  assert.ok(control.longTasks.length > 0 && control.longestGap >= CONTROL_MS, 'The watch misses long tasks.');

  const head = ['Work', 'Longest timer gap', 'Tasks over 50', 'Longest of those', 'Target', 'Result'];
  return table('The main thread', head, rows);
}
