// Every restore-* module has `restore(job)`, which is timed from an open wallet until the proofs are on
// the disk, and `stored(job)`, which reads them back in another page.
import { Wallet } from 'nutveil';
import { loadCore } from 'nutveil/core';
import { time } from './stopwatch.js';

export async function restore({ mint, name, mnemonic, gap }) {
  const wallet = await Wallet.open({ mint, name, mnemonic });
  return time(() => wallet.restore({ gap }));
}

/** Sending the whole balance needs no swap, so the mint's proofs stay unspent for the next round. */
export async function stored({ mint, name }) {
  const core = await loadCore();
  const wallet = await Wallet.open({ mint, name, core });
  const { token } = await wallet.send((await wallet.balance()).available);
  return (await core.decodeToken(token)).proofs;
}
