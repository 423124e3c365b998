import { MemoryStore, MintAuth, Wallet } from 'nutveil';
import { type Choice, databaseName } from './choices.js';
import { demoAt } from './demo.js';
import { hasCode } from './errors.js';

/** Small enough that a visitor sees the pool drain and refill. */
export const POOL_SIZE = 20;

export function openWallet(choice: Choice): Promise<Wallet> {
  const service = demoAt(choice.mint)?.service;
  return Wallet.open({
    mint: choice.mint,
    name: databaseName(choice),
    auth: { poolSize: POOL_SIZE, services: service ? [service] : [] },
  });
}

/** Checks that a mint answers at a typed address, and returns its one spelling. Stores nothing. */
export async function findMint(typed: string): Promise<string> {
  const auth = await MintAuth.open({ mint: typed, store: new MemoryStore(), refillDelay: false });
  await auth.close();
  return auth.mint;
}

/**
 * Finds the wallet that has this recovery phrase, or gives the phrase the first unused database.
 * The SDK refuses to open a database with another phrase, so no wallet can be overwritten.
 */
export async function adoptPhrase(mint: string, mnemonic: string): Promise<Choice> {
  for (let slot = 1; ; slot++) {
    const name = databaseName({ mint, slot });
    try {
      const wallet = await Wallet.open({ mint, name, mnemonic, background: false });
      await wallet.close();
      return { mint, slot };
    } catch (error) {
      if (!hasCode(error, 'mnemonic-mismatch')) throw error;
    }
  }
}
