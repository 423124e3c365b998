// The one record that is never sealed: the version of the stored format, and whether there is a password.
import { damaged } from './errors.js';
import { type Derivation, newDerivation, noSeal, type Seal, sealOf, secretFrom } from './seal.js';
import type { Store } from './store.js';

export const FORMAT_KEY = 'format';
export const FORMAT_VERSION = 2;

export interface Format {
  version: number;
  /** Tells this database from one that took its place after the site's data was cleared. */
  id: string;
  /** `check` is an empty sealed text, which only the right password opens. */
  password?: (Derivation & { check: string }) | undefined;
  /** What changes of password have left for the tabs that were open: see handover.ts. */
  handover?: string | undefined;
  waivers?: string;
  /** Marks a change of password that is under way, or whose tab has died. The seal is still the old one. */
  changing?: string | undefined;
}

/** The time between two changes of password: its format record, unmarked, and its seal. */
export interface Era {
  format: string;
  seal: Seal;
}

/** A seal under a fresh salt, with its key, and as the format record describes it. */
export async function newSeal(
  password: string | undefined,
): Promise<{ seal: Seal; secret?: ArrayBuffer; described?: Format['password'] }> {
  if (password === undefined) return { seal: noSeal };
  const derivation = newDerivation();
  const secret = await secretFrom(password, derivation);
  const seal = await sealOf(secret);
  return { seal, secret, described: { ...derivation, check: await seal.close(FORMAT_KEY, '') } };
}

/** The stored text of a format record, with these fields changed. */
export function amended(stored: string, fields: Partial<Format>): string {
  return JSON.stringify({ ...parseFormat(stored), ...fields });
}

export function unmarked(stored: string): string {
  return parseFormat(stored).changing ? amended(stored, { changing: undefined }) : stored;
}

export function swapFormat(store: Store, from: string | undefined, to: string): Promise<boolean> {
  return store.commit(new Map([[FORMAT_KEY, to]]), new Map([[FORMAT_KEY, from]]));
}

export function parseFormat(stored: string): Format {
  try {
    return JSON.parse(stored) as Format;
  } catch {
    throw damaged();
  }
}
