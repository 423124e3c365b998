import type { Wallet } from 'nutveil';
import type { Choice } from './choices.js';

/** The open wallet, and the way to another. */
export interface Session {
  wallet: Wallet;
  choice: Choice;
  /** Aborts when the page moves on to another wallet. */
  ended: AbortSignal;
  /** Without a choice, asks for a mint. */
  go(choice?: Choice, options?: { restoreNow: boolean }): Promise<void>;
}
