import type { Wallet } from 'nutveil';
import { formatSats } from './amounts.js';
import { demoAt, payDemoQuote } from './demo.js';
import { nameOf } from './mints.js';
import { toast, toastFailure } from './ui/toast.js';

const GIFT = 5000n;

/** Tops up a demo mint that has not been used, as soon as it lets the user in. */
export function giveDemoGift(wallet: Wallet): void {
  const demo = demoAt(wallet.mintUrl);
  let hasBegun = false;
  async function give(): Promise<void> {
    if (!demo || hasBegun || wallet.auth.status === 'login-required') return;
    hasBegun = true;
    if ((await wallet.history({ limit: 1 })).length > 0) return;
    const { id } = await wallet.createMintQuote(GIFT);
    await payDemoQuote(demo, id);
    await wallet.mint(id);
    toast(`The demo has given you ${formatSats(GIFT)} of pretend money at ${nameOf(wallet)}.`);
  }
  wallet.on('auth', () => give().catch(toastFailure));
  give().catch(toastFailure);
}
