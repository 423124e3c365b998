// Restores from the mnemonic over all keysets of the unit. Its position is stored with each batch,
// so a restore that was stopped goes on from there.
import { hasCode, NutveilError } from '../errors.js';
import { unixNow } from '../timing.js';
import { type Books, QUOTE_KEYS } from './books.js';
import type { WalletParts } from './parts.js';
import { type Batch, type Position, scan } from './scan.js';
import type { Restored, RestoreOptions } from './types.js';

interface Bookmark {
  positions: Record<string, Position>;
  signatures: number;
}

export function restore(
  wallet: WalletParts,
  gap: number,
  signal: AbortSignal,
  onProgress: RestoreOptions['onProgress'],
): Promise<Restored> {
  const { auth, db, keysets, ledger, unit } = wallet;
  const key = `${ledger.prefix}restore`;

  const record = (keysetId: string) => async (batch: Batch, books: Books) => {
    const bookmark = (await books.transaction.get<Bookmark>(key)) ?? { positions: {}, signatures: 0 };
    bookmark.positions[keysetId] = { counter: batch.counter, used: batch.used };
    bookmark.signatures += batch.signatures;
    books.transaction.put(key, bookmark);
    // No route tells which quote keys were used, and using one again would link two quotes. Each
    // minted quote left a signature, so their number is past those keys.
    await books.raiseCounter(QUOTE_KEYS, bookmark.signatures);
  };

  async function run(): Promise<Restored> {
    if (!auth.info.current.features.restore) {
      throw new NutveilError('unsupported', 'This mint cannot restore ecash: it lacks NUT-09.');
    }
    const ofUnit = (await keysets.refresh(signal)).keysets.filter((keyset) => keyset.unit === unit);
    const bookmark = await db.get<Bookmark>(key);
    const restored = { available: 0n, pending: 0n };
    let fraction = 0;
    let firstFailure: NutveilError | undefined;
    for (const [index, keyset] of ofUnit.entries()) {
      const from = bookmark?.positions[keyset.id] ?? { counter: 0, used: 0 };
      try {
        for await (const batch of scan(wallet, keyset, { from, gap, signal, record: record(keyset.id) })) {
          restored.available += batch.available;
          restored.pending += batch.pending;
          fraction = Math.max(fraction, (index + Math.min(1, batch.counter / batch.end)) / ofUnit.length);
          onProgress?.({ ...restored, keysetId: keyset.id, counter: batch.counter, fraction });
        }
      } catch (error) {
        // One bad keyset must not keep the ecash of the others from its owner.
        if (!hasCode(error, 'invalid-keyset', 'keyset-collision', 'mint-refused')) throw error;
        // A mint may forget a keyset after its final expiry.
        if (unixNow() < (keyset.final_expiry || Infinity)) firstFailure ??= error;
      }
    }
    await db.put(key, undefined);
    if (firstFailure) throw firstFailure;
    return restored;
  }

  return db.lock(key, run, signal);
}
