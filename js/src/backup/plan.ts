// What an import is to do, mint by mint.
import type * as Go from '../core/calls.js';
import type { NutveilError } from '../errors.js';
import type { Place } from '../multi/types.js';

/** Gives the URL that a mint has now, or throws. */
export type Locate = (url: string) => string;

/** Runs a job at one mint, and counts what it has imported. */
export type Run = (job: Go.StepJob) => Promise<Go.StepImported>;

/** The work at one mint in one unit. `left` is what it is still to deal with. */
export interface Share extends Place {
  former?: string[];
  left: bigint;
  error?: NutveilError | undefined;
  work?: (run: Run, dealtWith: (proofs: Go.Proof[]) => void) => Promise<void>;
}

/** `shared` are the records that span all mints, and `homes` is that of the job `merge`. */
export interface Plan {
  shares: Share[];
  shared?: [string, unknown][];
  homes?: Record<string, string>;
}

const BATCH_ITEMS = 500;
const BATCH_LENGTH = 2e6;

export const worth = (proofs: Go.Proof[]) => proofs.reduce((sum, { amount }) => sum + BigInt(amount), 0n);

/** Each is small enough for one step of the core, and one transaction. */
export function* batches<T>(items: T[]): Generator<T[]> {
  let [batch, length] = [[] as T[], 0];
  for (const item of items) {
    batch.push(item);
    length += JSON.stringify(item).length;
    if (batch.length < BATCH_ITEMS && length < BATCH_LENGTH) continue;
    yield batch;
    [batch, length] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
