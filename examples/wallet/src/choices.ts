// Remembers which wallets this browser has. Ecash, keys and trusted mints are in the SDK's databases.
import { demo, demoAt } from './demo.js';

/** One recovery phrase, and so one database. */
export interface Choice {
  /** From 1. */
  slot: number;
  /** The run of the demo that it was made in. The demo's mints forget everything when they stop. */
  run?: string | undefined;
  /** The demo gives it money at each of its mints. */
  getsGifts?: boolean | undefined;
}

export interface Known extends Choice {
  /** To tell wallets apart without opening them. */
  mints: string[];
  /** It has a mint that is not the demo's, so it is worth keeping after its run. */
  outlivesRun?: boolean;
}

const CHOICES = 'nutveil-wallet/choices';

export function databaseName({ slot, run }: Choice): string {
  return run ? `nutveil-demo-${run}-${slot}` : `nutveil-wallet-${slot}`;
}

export function walletName({ slot, run }: Choice): string {
  if (!run) return `Wallet ${slot}`;
  return (run === demo?.run ? 'Demo wallet' : 'Earlier demo wallet') + (slot > 1 ? ` ${slot}` : '');
}

export const isSameWallet = (a: Choice, b: Choice): boolean => databaseName(a) === databaseName(b);

/** Storage can be blocked, full or hold anything. The wallet then works without its memory. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function read(storage: Storage): Known[] {
  // The first release stored an entry for each mint of a wallet, with that `mint`.
  const stored: (Choice & Partial<Known> & { mint?: string })[] = JSON.parse(
    storage.getItem(CHOICES) ?? '[]',
  );
  const known: Known[] = [];
  for (const { mint, mints = mint ? [mint] : [], ...choice } of stored) {
    const isOver = choice.run && choice.run !== demo?.run && !choice.outlivesRun;
    if (isOver || !(choice.slot > 0)) continue;
    const same = known.find((other) => isSameWallet(other, choice));
    if (same) same.mints.push(...mints);
    else known.push({ ...choice, mints: [...mints] });
  }
  return known;
}

/** The latest first. */
export function knownChoices(): Known[] {
  return attempt(() => read(localStorage)) ?? [];
}

/** A tab keeps its own choice, so that it comes back from a login to the wallet that it left. */
export function lastChoice(): Choice | undefined {
  return attempt(() => read(sessionStorage)[0]) ?? knownChoices()[0];
}

export function unusedChoice({ run }: Choice): Choice {
  const slots = knownChoices().map((other) => (other.run === run ? other.slot : 1));
  return { run, slot: Math.max(1, ...slots) + 1 };
}

export function rememberChoice(choice: Choice, mints: string[]): void {
  const latest: Known = { ...choice, mints, outlivesRun: mints.some((mint) => !demoAt(mint)) };
  const others = knownChoices().filter((other) => !isSameWallet(other, choice));
  attempt(() => localStorage.setItem(CHOICES, JSON.stringify([latest, ...others])));
  attempt(() => sessionStorage.setItem(CHOICES, JSON.stringify([latest])));
}

// The first release put a mint's address after it.
const restorePrefix = (choice: Choice) => `nutveil-wallet/restoring/${databaseName(choice)}/`;

function restoreKeys(choice: Choice): string[] {
  return (
    attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(restorePrefix(choice)))) ?? []
  );
}

export const isRestoreUnfinished = (choice: Choice): boolean => restoreKeys(choice).length > 0;

export function setRestoreUnfinished(choice: Choice, unfinished: boolean): void {
  if (unfinished) attempt(() => localStorage.setItem(restorePrefix(choice), ''));
  else for (const key of restoreKeys(choice)) localStorage.removeItem(key);
}
