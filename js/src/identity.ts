// The one mnemonic of a database.
import type { Context } from './context.js';
import { NutveilError } from './errors.js';
import type { Reader } from './store/database.js';

export interface Identity {
  mnemonic: string;
  /** In hex. The passphrase itself is not stored. */
  seed: string;
  hasPassphrase: boolean;
}

const KEY = 'identity';

export function readIdentity(reader: Reader): Promise<Identity | undefined> {
  return reader.get(KEY);
}

/** Returns the stored identity, or stores the first one. What is given must match what is stored. */
export async function openIdentity(
  context: Context,
  mnemonic?: string,
  passphrase?: string,
): Promise<Identity> {
  const { core, db } = context;
  const stored = await readIdentity(db);
  if (stored) {
    // The usual ways of reopening are settled without the core, which may still be downloading.
    if (mnemonic === undefined && passphrase === undefined) return stored;
    if ((mnemonic ?? stored.mnemonic) === stored.mnemonic && !passphrase && !stored.hasPassphrase)
      return stored;
  }
  const words = mnemonic ?? stored?.mnemonic ?? (await core.call('newMnemonic', {}));
  const given = {
    ...(await core.call('seed', { mnemonic: words, passphrase: passphrase ?? '' })),
    hasPassphrase: !!passphrase,
  };
  const kept = await db.transact(KEY, async (transaction) => {
    const existing = await readIdentity(transaction);
    if (!existing) transaction.put(KEY, given);
    return existing ?? given;
  });
  if (kept.seed === given.seed) return kept;
  // Another tab was first with a mnemonic of its own.
  if (!stored && mnemonic === undefined) return openIdentity(context, mnemonic, passphrase);
  throw new NutveilError(
    'mnemonic-mismatch',
    'This database belongs to another mnemonic or passphrase. Nothing was changed; open it without them, or use another name.',
  );
}
