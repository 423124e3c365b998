import { normalizeMintUrl } from '../url.js';
import type { CreqRequest, PastedItem } from './calls.js';
import type { Parsed, ParsedPayment, ParsedRequest } from './types.js';

/** A mint that no wallet would open stays as it was written, so that an app can still name it. */
function spelling(mint: string): string {
  try {
    return normalizeMintUrl(mint);
  } catch {
    return mint;
  }
}

function request(r: CreqRequest): Omit<ParsedRequest, 'kind' | 'text' | 'others'> {
  const { amount, mints = [], methods = [], transports = [], lock, description: _, ...rest } = r;
  return {
    singleUse: false,
    mintsPreferred: false,
    ...rest,
    ...(amount && { amount: BigInt(amount) }),
    mints: mints.map(spelling),
    methods: methods.map(({ name, fee }) => ({ name, fee: BigInt(fee ?? 0) })),
    transports: transports.map((transport) => ({ tags: [], ...transport })),
    ...(lock && { lock: { tags: [], ...lock } }),
  };
}

function way({ millisats, request: asked, others = [], ...rest }: PastedItem): ParsedPayment | ParsedRequest {
  const common = { ...rest, ...(millisats && { millisats: BigInt(millisats) }), others: others.map(way) };
  if (asked) return { ...common, ...request(asked), kind: 'payment-request' };
  const sat = millisats && { amount: (BigInt(millisats) + 999n) / 1000n };
  return { ...common, ...sat } as ParsedPayment;
}

/** Gives what the core found its public form. */
export function toParsed(item: PastedItem): Parsed {
  if (item.kind === 'mint') {
    const mint = normalizeMintUrl(item.text);
    return { kind: 'mint', text: mint, mint };
  }
  if (!item.token) return way(item);
  const { proofs, mint, ...rest } = item.token;
  const amount = proofs.reduce((sum, proof) => sum + BigInt(proof.amount), 0n);
  return { kind: 'token', text: item.text, mint: spelling(mint), amount, ...rest };
}
