import type { MultiMintWallet } from 'nutveil';
import type { Choice } from './choices.js';
import type { Mints } from './mints.js';

/** The open wallet, and the way to another. */
export interface Session {
  all: MultiMintWallet;
  mints: Mints;
  choice: Choice;
  /** Aborts when the page moves on to another wallet. */
  ended: AbortSignal;
  go: Go;
}

/** Without a choice, it goes to the first screen. */
export type Go = (choice?: Choice, arrival?: Arrival) => Promise<void>;

export interface Arrival {
  /** Mints to trust. */
  add?: string[];
  /** Runs once the wallet is on the screen. */
  first?: (session: Session) => unknown;
}
