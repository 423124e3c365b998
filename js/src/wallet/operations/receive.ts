// Receiving: a token's proofs are checked, then swapped for the wallet's own.
import type { Keys, Proof, Terms, Token } from '../../core/calls.js';
import { hasCode, NutveilError } from '../../errors.js';
import { normalizeMintUrl } from '../../url.js';
import { type Books, readCounter } from '../books.js';
import type { Engine } from '../engine.js';
import { TOKEN_SPENT } from '../failures.js';
import { planOutputs, statesOf, type WalletParts } from '../parts.js';
import { type Entry, newEntry, total } from '../record.js';
import type { Kind } from './kind.js';

// Every refused swap uses up counters, and a long run of unsigned counters hides what follows it from
// a restore. So after this many, a token's state is asked for first; and after this many, only
// tokens that prove themselves genuine are tried. One success ends both.
const ASK_FIRST_AFTER = 100;
const REQUIRE_DLEQ_AFTER = 200;

/** Plans to swap the held proofs, which are not part of the balance, into it. */
export async function planRedemption(
  wallet: WalletParts,
  entry: Entry,
  books: Books,
  terms: Terms,
): Promise<void> {
  const swap = { proofs: entry.held, hand: [] };
  entry.plan = await planOutputs(wallet, books, terms, (planning) =>
    wallet.core.call('planSwap', { ...planning, ...swap }),
  );
  entry.amount = String(total(entry.plan.outputs));
}

export const receiving: Kind = {
  plan: planRedemption,
  done(_wallet, entry) {
    entry.token = undefined;
  },
  spent: (entry, books) => books.fail(entry, TOKEN_SPENT),
};

export async function receive(
  wallet: WalletParts,
  engine: Engine,
  text: string,
  signal: AbortSignal,
): Promise<Entry> {
  const { core, db, keysets, ledger } = wallet;
  const token = await core.call('decodeToken', { text });
  checkMint(token, wallet.mint);
  let terms = await keysets.terms(signal);
  const { proofs, fingerprint } = await core.call('acceptToken', { token, terms }).catch(async (error) => {
    if (!hasCode(error, 'unknown-keyset', 'fee-exceeds-amount')) throw error;
    terms = await keysets.refresh(signal);
    return core.call('acceptToken', { token, terms });
  });

  return ledger.withLink(`receive ${fingerprint}`, signal, async (earlier, link) => {
    if (earlier?.state === 'pending') return engine.resume(earlier.id, { signal });
    if (earlier?.error?.code === 'token-spent') return earlier;
    if (earlier?.state === 'done') {
      throw new NutveilError('token-spent', 'The token is already spent: this wallet received it.', {
        operationId: earlier.id,
      });
    }
    const { next, signed } = await readCounter(db, terms.active);
    const keysById = await keysFor(wallet, proofs, terms, signal);
    await core.call('verify', { proofs, keysById, requireDleq: next - signed > REQUIRE_DLEQ_AFTER });
    if (next - signed > ASK_FIRST_AFTER && (await statesOf(wallet, proofs, signal)).includes('SPENT')) {
      throw new NutveilError(TOKEN_SPENT.code, TOKEN_SPENT.message);
    }
    const kept = await core.call('encodeToken', {
      token: { ...token, unit: wallet.unit, proofs },
      dleq: true,
    });
    return engine.start(newEntry('receive', { link, held: proofs, memo: token.memo, token: kept }), signal);
  });
}

function checkMint(token: Token, mint: string): void {
  let theirs = token.mint;
  try {
    theirs = normalizeMintUrl(token.mint);
  } catch {
    // Not even a URL that a wallet could open, so not this one's.
  }
  if (theirs === mint) return;
  throw new NutveilError(
    'wrong-mint',
    `The token is from the mint ${JSON.stringify(theirs.slice(0, 200))}, not ${mint}. If you trust that mint, open a wallet for it.`,
  );
}

async function keysFor({ keysets }: WalletParts, proofs: Proof[], terms: Terms, signal: AbortSignal) {
  const keysById: Record<string, Keys> = {};
  for (const keyset of terms.keysets) {
    if (proofs.some(({ id }) => id === keyset.id)) keysById[keyset.id] = await keysets.keys(keyset, signal);
  }
  return keysById;
}
