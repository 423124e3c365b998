// The one mnemonic of a database.
import type { Base } from './base.js';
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

export interface IdentityOptions {
  mnemonic: string | undefined;
  passphrase: string | undefined;
}

/** Returns the stored identity, which must match what is given, or else one that is not stored yet. */
export async function chooseIdentity(
  { core, db }: Base,
  { mnemonic, passphrase }: IdentityOptions,
): Promise<Identity> {
  const stored = await readIdentity(db);
  if (stored) {
    // The usual ways of reopening are settled without the core, which may still be downloading.
    if (mnemonic === undefined && passphrase === undefined) return stored;
    if ((mnemonic ?? stored.mnemonic) === stored.mnemonic && !passphrase && !stored.hasPassphrase)
      return stored;
  }
  const words = mnemonic ?? stored?.mnemonic ?? (await core.call('newMnemonic', {}));
  const derived = await core.call('seed', { mnemonic: words, passphrase: passphrase ?? '' });
  if (stored && stored.seed !== derived.seed) {
    throw new NutveilError(
      'mnemonic-mismatch',
      'This database belongs to another mnemonic or passphrase. Nothing was changed; open it without them, or use another name.',
    );
  }
  return { ...derived, hasPassphrase: !!passphrase };
}

/** Stores the chosen identity if there is none. If another tab was first, chooses again. */
export async function keepIdentity(
  context: Base,
  chosen: Identity,
  options: IdentityOptions,
): Promise<Identity> {
  const kept = await context.db.transact(KEY, async (transaction) => {
    const existing = await readIdentity(transaction);
    if (!existing) transaction.put(KEY, chosen);
    return existing ?? chosen;
  });
  return kept.seed === chosen.seed ? kept : chooseIdentity(context, options);
}
