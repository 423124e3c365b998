import { MNEMONIC, plant } from './money.js';
import { devMint } from './scenes.js';

/**
 * A dev mint and a wallet on it that does nothing in the background. With `holding`, it has just those
 * proofs. `host` comes from useNode or useChrome.
 */
export async function setUp(host, t, { holding, blindAuth = false, wallet: options, ...mintOptions } = {}) {
  const [mint, profile] = await Promise.all([devMint(t, mintOptions), host.profile(t)]);
  const proofs = holding && (await plant(mint, holding));
  await mint.configure({ blindAuth });
  const wallet = await profile.wallet({ mint: mint.url, mnemonic: MNEMONIC, background: false, ...options });
  if (holding) await wallet.restore({ gap: 50 });
  await mint.clearLog();
  return { mint, profile, wallet, proofs };
}

export const balance = (available, pending = 0) => ({
  available: BigInt(available),
  pending: BigInt(pending),
});
