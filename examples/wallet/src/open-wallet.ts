import { MemoryStore, MintAuth, MultiMintWallet } from 'nutveil';
import { type Choice, databaseName } from './choices.js';
import { getCore } from './core.js';
import { demoAt } from './demo.js';
import { hasCode } from './errors.js';
import type { Session } from './session.js';

/** Small enough that a visitor sees the pool drain and refill. */
export const POOL_SIZE = 20;

export function openWallet(choice: Choice, password: string | undefined): Promise<MultiMintWallet> {
  return MultiMintWallet.open({
    name: databaseName(choice),
    password,
    auth(mint) {
      const service = demoAt(mint)?.service;
      return { poolSize: POOL_SIZE, services: service ? [service] : [] };
    },
  });
}

/** Checks that a mint answers at a typed address, and returns its one spelling. Stores nothing. */
export async function findMint(typed: string): Promise<string> {
  const auth = await MintAuth.open({ mint: typed, store: new MemoryStore(), refillDelay: false });
  await auth.close();
  return auth.mint;
}

/** Whether a wallet has this password and phrase. One that does not exist yet takes them. */
export async function opensWith(
  choice: Choice,
  given: { password?: string; mnemonic?: string },
): Promise<boolean> {
  try {
    await (await MultiMintWallet.open({ name: databaseName(choice), ...given, background: false })).close();
    return true;
  } catch (error) {
    if (hasCode(error, 'mnemonic-mismatch', 'password-required', 'wrong-password')) return false;
    throw error;
  }
}

/**
 * Finds the wallet that has this recovery phrase, or gives the phrase the first unused database.
 * The SDK refuses to open a database with another phrase, so no wallet can be overwritten.
 */
export async function adoptPhrase({ all, choice }: Session, mnemonic: string): Promise<Choice> {
  // The open wallet may have a password, which the page does not keep.
  const core = await getCore();
  const seedOf = async (words: string) => (await core.seedFromMnemonic(words)).join();
  if ((await seedOf(mnemonic)) === (await seedOf(await all.exportMnemonic()))) return choice;
  for (let slot = 1; ; slot++) {
    const other = { slot, run: choice.run };
    if (await opensWith(other, { mnemonic })) return other;
  }
}
