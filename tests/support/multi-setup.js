import { fund } from './money.js';
import { devMints } from './scenes.js';

/** Dev mints on one Lightning network, and a MultiMintWallet that holds each one's `funds` and does nothing unasked. */
export async function setUpMints(host, t, specs, options) {
  const mints = await devMints(
    t,
    specs.map(({ funds, ...spec }) => spec),
  );
  const profile = await host.profile(t);
  const all = await profile.multi({ background: false, ...options });
  for (const [i, mint] of mints.entries()) {
    const wallet = await all.addMint(mint.url);
    if (specs[i].funds) await fund(wallet, mint, specs[i].funds);
    await mint.clearLog();
  }
  return { mints, profile, all };
}

/** What is available at each of the mints. */
export async function held(all, mints) {
  const { sat } = await all.balance();
  return mints.map(({ url }) => Number(sat.mints[url].available));
}
