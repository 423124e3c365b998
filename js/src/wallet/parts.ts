// What every operation works with.
import type { Access } from '../auth/access.js';
import type { Context } from '../context.js';
import type { Bat, Plan, ProofState, Terms } from '../core/calls.js';
import { type Books, pilesOf, readCounter } from './books.js';
import type { Keysets } from './keysets.js';
import type { Ledger } from './ledger.js';

export interface WalletParts extends Context {
  unit: string;
  /** In hex. */
  seed: string;
  auth: Access;
  keysets: Keysets;
  ledger: Ledger;
}

/** Asks the mint about proofs, and returns its reply as it came. */
export async function askStates(
  { auth, core }: WalletParts,
  proofs: Bat[],
  signal: AbortSignal,
  patient = false,
): Promise<string> {
  const body = await core.call('checkStateBody', { proofs });
  return auth.client.query({ path: '/v1/checkstate', body, signal, patient });
}

export async function statesOf(
  wallet: WalletParts,
  proofs: Bat[],
  signal: AbortSignal,
  patient = false,
): Promise<ProofState[]> {
  if (proofs.length === 0) return [];
  return wallet.core.call('parseStates', { reply: await askStates(wallet, proofs, signal, patient), proofs });
}

export async function askQuote(
  { auth, core }: WalletParts,
  kind: 'mint' | 'melt',
  id: string,
  signal: AbortSignal,
): Promise<string> {
  return auth.client.query({ path: await core.call('quotePath', { kind, id }), signal });
}

/** Has `make` plan outputs at the keyset's next counter, and reserves the counters that they take. */
export async function planOutputs(
  { seed }: WalletParts,
  books: Books,
  terms: Terms,
  make: (planning: {
    seed: string;
    counter: number;
    terms: Terms;
    piles: ReturnType<typeof pilesOf>;
  }) => Promise<Plan>,
): Promise<Plan> {
  const { next } = await readCounter(books.transaction, terms.active);
  const plan = await make({ seed, counter: next, terms, piles: pilesOf(books.purse) });
  await books.raiseCounter(terms.active, next + plan.outputs.length);
  return plan;
}

/** Refuses an amount outside the mint's limits, by its present info and not only the stored one. */
export async function checkLimit(
  { auth, core, unit }: WalletParts,
  which: 'minting' | 'melting',
  amount: string,
): Promise<void> {
  const check = () => core.call('checkLimit', { limits: auth.info.current[which], unit, amount });
  await check().catch(() => auth.info.reload().then(check));
}
