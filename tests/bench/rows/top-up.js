import { checkBats } from '../fixtures.js';
import { call } from '../rig.js';
import { race } from '../rounds.js';

export const AUTH_MANAGER = { name: 'cashu-ts `AuthManager`', module: 'top-up-auth-manager' };
export const VERIFYING_ONCE = { name: 'cashu-ts, verifying once', module: 'top-up-output-data' };
const NUTVEIL = { name: 'Nutveil, with IndexedDB on disk', module: 'top-up-nutveil' };

export async function topUp(rig) {
  const { mint, access } = await rig.protectedMint();
  const contenders = [];
  for (const { name, module } of [NUTVEIL, AUTH_MANAGER, VERIFYING_ONCE]) {
    const page = await rig.diskPage();
    await call(page, 'top-ups', 'open', module, access);
    contenders.push({ name, run: () => call(page, 'top-ups', 'warm') });
  }
  const results = await race(contenders, { check: (bats) => checkBats(mint, bats) });
  return { work: 'A whole top-up of 100 BATs, ours with IndexedDB, without requests', results, target: 8 };
}
