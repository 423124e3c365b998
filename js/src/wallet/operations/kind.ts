import type { Selection, Terms, Verdict } from '../../core/calls.js';
import type { Books, Purse } from '../books.js';
import type { WalletParts } from '../parts.js';
import type { Entry } from '../record.js';

/** What sets one kind of operation apart. The engine does the rest, the same for all. */
export interface Kind {
  /** Whether a pending entry without a plan needs one now. By default it does. */
  isReady?(entry: Entry): boolean;
  /** Asks the mint about an entry that is not ready, stores the answer and returns the entry. */
  poll?(wallet: WalletParts, entry: Entry, signal: AbortSignal): Promise<Entry>;
  /** Picks the wallet's own proofs, for the kinds that spend them. */
  select?(wallet: WalletParts, entry: Entry, purse: Purse, terms: Terms): Promise<Selection>;
  /** Reserves inputs and counters, and sets the entry's plan. Runs inside the journal's transaction. */
  plan?(wallet: WalletParts, entry: Entry, books: Books, terms: Terms): Promise<void>;
  /** Runs inside the commit of a request that is done, after the outputs to keep have been added. */
  done?(wallet: WalletParts, entry: Entry, books: Books, verdict: Verdict): Promise<void> | void;
  /** Runs inside the commit when inputs were spent elsewhere, after they have left `held`. */
  spent?(entry: Entry, books: Books): Promise<void> | void;
}
