// Carries a proposal to the app as a preview, and back.
import { invalidArgument } from '../arguments.js';
import type * as Go from '../core/calls.js';
import type { MintOperation, PayLeg, Payment, PayPreview } from './types.js';

const toLeg = ({ from, amount, maxFee = '0', identified = false }: Go.StepLeg): PayLeg => ({
  mint: from,
  amount: BigInt(amount),
  maxFee: BigInt(maxFee),
  identified,
});

export function toPreview(proposal: Go.StepProposal, unit: string): PayPreview {
  const { amount, maxFee, parts, transfers, expiresAt } = proposal;
  return {
    unit,
    amount: BigInt(amount),
    maxFee: BigInt(maxFee),
    identified: [...parts, ...transfers].some(({ identified }) => identified),
    parts: parts.map(toLeg),
    transfers: transfers.map((leg) => ({ ...toLeg(leg), to: leg.to as string })),
    expiresAt,
    plan: JSON.stringify({ unit, proposal }),
  };
}

export function planOf(preview: PayPreview): { unit: string; proposal: Go.StepProposal } {
  try {
    const plan = JSON.parse(preview.plan);
    if (plan.proposal.parts.length > 0) return plan;
  } catch {}
  throw invalidArgument('pay takes what previewPay has given.');
}

export function toPayment(parts: MintOperation[]): Payment {
  const sum = (field: 'amount' | 'fee') => parts.reduce((total, part) => total + part[field], 0n);
  return {
    state: parts.every(({ state }) => state === 'done') ? 'done' : 'pending',
    amount: sum('amount'),
    fee: sum('fee'),
    preimage: parts.find(({ preimage }) => preimage)?.preimage,
    token: parts[0]?.token,
    parts,
  };
}
