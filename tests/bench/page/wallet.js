// A Wallet with its default options.
import { Wallet } from 'nutveil';
import { time, timeWithout } from './stopwatch.js';

/** Three of the funded denominations. */
const EXACT = 64 + 256 + 1024;
/** Needs six denominations below the funded ones. */
const UNEVEN = EXACT + 63;

let wallet;

/** Up to the first balance. */
export function open(options) {
  return time(async () => {
    wallet = await Wallet.open(options);
    return wallet.balance();
  });
}

export const balance = () => time(() => wallet.balance());
export const restore = (options) => timeWithout('/v1/', () => wallet.restore(options));

const isExact = async (amount) => (await wallet.previewSend(amount)).offline;

/** A preview changes nothing, and needs the core. */
export const coreStarted = () => isExact(EXACT);

export async function sendExact() {
  if (!(await isExact(EXACT))) throw new Error('The proofs do not match the amount.');
  return time(() => wallet.send(EXACT));
}

export async function sendSwapped() {
  // A swap leaves small change, which the next send would match.
  while (await isExact(UNEVEN)) await wallet.send(UNEVEN);
  return timeWithout('/v1/swap', () => wallet.send(UNEVEN));
}
