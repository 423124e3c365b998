// Remembers which mints and wallets this browser has used. Ecash and keys are in the SDK's databases.
import { demo, demoAt } from './demo.js';

export interface Choice {
  mint: string;
  /** Which wallet, from 1. Each has its own recovery phrase, and so its own database. */
  slot: number;
}

/** A choice of the demo mint holds only for the run that it was made in. */
interface Stored extends Choice {
  run?: string | undefined;
}

const CHOICES = 'nutveil-wallet/choices';

/** Other mints never get a database of the demo's, which the next run would not find. */
export function databaseName({ mint, slot }: Choice): string {
  const run = demoAt(mint)?.run;
  return run ? `nutveil-demo-${run}-${slot}` : `nutveil-wallet-${slot}`;
}

// Storage can be blocked, full or hold anything. The wallet then works without its memory.
function read(storage: () => Storage): Stored[] {
  try {
    const stored: Stored[] = JSON.parse(storage().getItem(CHOICES) ?? '[]');
    return stored.filter(({ mint, slot, run }) => mint && slot > 0 && (!run || run === demo?.run));
  } catch {
    return [];
  }
}

function write(change: () => void): void {
  try {
    change();
  } catch {}
}

/** The latest first. */
export function knownChoices(): Choice[] {
  return read(() => localStorage);
}

/** A tab keeps its own choice, so that it comes back from a login to the wallet that it left. */
export function lastChoice(): Choice | undefined {
  return read(() => sessionStorage)[0] ?? knownChoices()[0];
}

export function rememberChoice({ mint, slot }: Choice): void {
  const latest: Stored = { mint, slot, run: demoAt(mint)?.run };
  const others = knownChoices().filter((other) => other.mint !== mint || other.slot !== slot);
  write(() => localStorage.setItem(CHOICES, JSON.stringify([latest, ...others])));
  write(() => sessionStorage.setItem(CHOICES, JSON.stringify([latest])));
}

const restoreKey = (choice: Choice) => `nutveil-wallet/restoring/${databaseName(choice)}/${choice.mint}`;

export function isRestoreUnfinished(choice: Choice): boolean {
  try {
    return localStorage.getItem(restoreKey(choice)) !== null;
  } catch {
    return false;
  }
}

export function setRestoreUnfinished(choice: Choice, unfinished: boolean): void {
  const key = restoreKey(choice);
  write(() => (unfinished ? localStorage.setItem(key, '') : localStorage.removeItem(key)));
}
