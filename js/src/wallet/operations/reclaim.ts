// Taking back: a sent token is swapped into the balance, and an operation that is stuck is given up.
import { invalidArgument } from '../../arguments.js';
import { NutveilError } from '../../errors.js';
import type { Engine } from '../engine.js';
import { TOKEN_SPENT } from '../failures.js';
import type { WalletParts } from '../parts.js';
import { type Entry, isSentToken, newEntry } from '../record.js';
import type { Kind } from './kind.js';
import { planRedemption } from './receive.js';
import { closeSend, reclaimLink } from './send.js';

export const reclaiming: Kind = {
  plan: planRedemption,

  async done(_wallet, entry, books) {
    const send = await books.entry(entry.sendId as string);
    closeSend(send, 'reclaimed');
    books.save(send);
  },

  // What the receiver has left unspent is still taken back.
  async spent(entry, books) {
    if (entry.held.length > 0) return;
    books.fail(entry, TOKEN_SPENT);
    const send = await books.entry(entry.sendId as string);
    closeSend(send, 'done');
    books.save(send);
  },
};

export async function reclaim(
  { ledger }: WalletParts,
  engine: Engine,
  id: string,
  signal: AbortSignal,
): Promise<Entry> {
  const entry = await ledger.entry(id);
  if (entry.kind !== 'send' && entry.state !== 'pending')
    throw invalidArgument('That operation has ended, and holds nothing.');
  if (!isSentToken(entry) && entry.state === 'pending') {
    const after = await engine.resume(id, { signal, giveUp: true });
    // A send whose swap turns out to have run now has a token, which is taken back like any other.
    if (!isSentToken(after)) return after;
  }
  return ledger.withLink(reclaimLink(id), signal, async (earlier, link) => {
    if (earlier?.state === 'pending') return engine.resume(earlier.id, { signal });
    if (earlier?.state === 'done') return earlier;
    const send = await ledger.entry(id);
    if (send.state === 'done')
      throw new NutveilError('token-spent', 'The token has been redeemed.', { operationId: id });
    if (!isSentToken(send)) throw invalidArgument('That send failed, so its ecash never left.');
    return engine.start(newEntry('reclaim', { link, sendId: id, held: send.held, memo: send.memo }), signal);
  });
}
