// Commits a verdict. Proofs are deleted or released here only on the mint's word about their state.
import { refusalError } from '../auth/client.js';
import type { Plan, Refusal, Verdict } from '../core/calls.js';
import { hasCode, NutveilError } from '../errors.js';
import type { Books } from './books.js';
import type { Resolution } from './exchange.js';
import { CANCELLED, INVOICE_PAID, PAYMENT_FAILED, QUOTE_ISSUED } from './failures.js';
import { kinds } from './operations/index.js';
import { signOtherFormat } from './operations/mint.js';
import { statesOf, type WalletParts } from './parts.js';
import type { Entry, Failure } from './record.js';
import { catchUp } from './scan.js';

/** What one call has tried already. */
export interface Memory {
  triedOtherFormat: boolean;
}

interface Applying {
  signal: AbortSignal;
  giveUp: boolean;
  memory: Memory;
}

const MAX_WEEDING_ROUNDS = 50;

/** Returns the entry as it is afterwards: ended, waiting, or without a plan and so due for a new one. */
export async function applyResolution(
  wallet: WalletParts,
  entry: Entry,
  { verdict, refusal }: Resolution,
  applying: Applying,
): Promise<Entry> {
  const plan = entry.plan as Plan;
  const { signal, giveUp } = applying;
  switch (verdict.outcome) {
    case 'done':
      return endPlan(wallet, entry, (stored, books) => commit(wallet, stored, books, plan, verdict));
    case 'spent': {
      const left = await endPlan(wallet, entry, async (stored, books) => {
        books.add(verdict.keep);
        stored.held = stored.held.filter((_, i) => !verdict.spent.includes(i));
        books.release(stored);
        await kinds[stored.kind].spent?.(stored, books);
      });
      if (!giveUp) await weed(wallet, left, signal);
      return left;
    }
    case 'taken':
      return endPlan(wallet, entry, (stored, books) => {
        books.add(verdict.keep);
        books.fail(stored, stored.kind === 'mint' ? QUOTE_ISSUED : INVOICE_PAID);
      });
    case 'collision': {
      const left = await endPlan(wallet, entry, (stored, books) => books.release(stored));
      await catchUp(wallet, plan.keysetId, plan.counter, signal);
      return left;
    }
    case 'untouched':
      if (refusal) return answerRefusal(wallet, entry, refusal, applying);
      if (entry.kind === 'mint') return entry;
      return endPlan(wallet, entry, (stored, books) =>
        books.fail(stored, giveUp ? CANCELLED : PAYMENT_FAILED),
      );
    default:
      if (plan.path === '/v1/melt/bolt11' && !giveUp) return wallet.ledger.entry(entry.id);
      throw new NutveilError(
        'operation-pending',
        'The mint says that this ecash is in use. The wallet will look again later.',
      );
  }
}

function endPlan(
  wallet: WalletParts,
  { id }: Entry,
  also: (stored: Entry, books: Books) => unknown,
): Promise<Entry> {
  return wallet.ledger.update(id, async (stored, books) => {
    stored.error = undefined;
    await also(stored, books);
    stored.plan = stored.accepted = undefined;
  });
}

async function commit(
  wallet: WalletParts,
  entry: Entry,
  books: Books,
  plan: Plan,
  verdict: Verdict,
): Promise<void> {
  const signed = verdict.keep.length + verdict.hand.length;
  if (signed > 0) await books.raiseCounter(plan.keysetId, 0, plan.counter + signed);
  books.add(verdict.keep);
  entry.held = verdict.hand;
  entry.fee = String(BigInt(entry.fee) + BigInt(verdict.fee));
  if (verdict.hand.length === 0) entry.state = 'done';
  await kinds[entry.kind].done?.(wallet, entry, books, verdict);
}

/** The mint has refused a request and confirms that it did not run. Its code only suggests what to try next. */
async function answerRefusal(
  wallet: WalletParts,
  entry: Entry,
  refusal: Refusal,
  { signal, memory }: Applying,
): Promise<Entry> {
  const plan = entry.plan as Plan;
  const terms = await wallet.keysets.refresh(signal);
  if (await wallet.core.call('outdated', { plan, terms, proofs: entry.held })) {
    return endPlan(wallet, entry, (stored, books) => books.release(stored));
  }
  if (plan.format && refusal.maybeSignature && !memory.triedOtherFormat) {
    memory.triedOtherFormat = true;
    return signOtherFormat(wallet, entry);
  }
  if (!entry.rebuilt && (refusal.maybeOutputs || refusal.remedy === 'doubt-bat')) {
    return endPlan(wallet, entry, (stored, books) => {
      stored.rebuilt = true;
      books.release(stored);
    });
  }
  // A quote that is paid is never given up.
  if (entry.kind === 'mint') throw refusalError(refusal);
  // Fresh BATs were refused too, so on a mint that masks its errors it was the request.
  const isMasked = refusal.code === 'bat-refused' && refusal.remedy === 'doubt-bat';
  const masked: Failure =
    plan.path === '/v1/melt/bolt11' ? PAYMENT_FAILED : { ...refusal, code: 'mint-refused' };
  return endPlan(wallet, entry, (stored, books) =>
    books.fail(stored, isMasked ? { ...refusal, ...masked } : refusal),
  );
}

/**
 * Where one proof was spent elsewhere, others may be too. Asks about those that the next plan would
 * take, and no others: asking about all would link every proof in the wallet.
 */
async function weed(wallet: WalletParts, entry: Entry, signal: AbortSignal): Promise<void> {
  const { select } = kinds[entry.kind];
  if (!select) return;
  const terms = await wallet.keysets.terms(signal);
  for (let round = 0; round < MAX_WEEDING_ROUNDS; round++) {
    const coins = await wallet.ledger
      .change(async (books) => books.peek((await select(wallet, entry, books.purse, terms)).take))
      .catch((error) =>
        hasCode(error, 'insufficient-funds', 'limit-exceeded') ? [] : Promise.reject(error),
      );
    const states = await statesOf(wallet, coins, signal);
    const spent = coins.filter((_, i) => states[i] === 'SPENT');
    if (spent.length === 0) return;
    await wallet.ledger.change((books) => books.remove(spent));
  }
}
