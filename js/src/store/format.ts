// The one record that is never sealed: the version of the stored format, and whether there is a password.
import { invalidArgument } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { randomId } from '../random.js';
import { fromVersion1 } from './migration.js';
import { type Derivation, newDerivation, noSeal, type Seal, sealFrom, sealOf, secretFrom } from './seal.js';
import type { Store } from './store.js';

export const FORMAT_KEY = 'format';
const FORMAT_VERSION = 2;
export const MAX_CONFLICTS = 50;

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

export function damaged(): NutveilError {
  return new NutveilError(
    'storage-damaged',
    'A stored record is missing or unreadable. Keep this database, and restore from the mnemonic under another name.',
  );
}

export function replaced(): NutveilError {
  return new NutveilError(
    'storage-unavailable',
    'The database was cleared or changed while in use. Reload the page.',
  );
}

/** Creates the format record, or checks the password against it. */
export async function unlock(store: Store, password: string | undefined): Promise<Era> {
  if (password === '')
    throw invalidArgument('password must not be empty. Leave it out to store without one.');
  const [stored] = await store.read([FORMAT_KEY]);
  if (stored !== undefined) {
    const seal = await sealFor(parseFormat(stored), password);
    return { seal, format: unmarked(await upToDate(store, seal, stored)) };
  }

  const { seal, described } = await newSeal(password);
  const created: Format = { version: FORMAT_VERSION, id: randomId(), password: described };
  const format = JSON.stringify(created);
  return (await swapFormat(store, undefined, format)) ? { seal, format } : unlock(store, password);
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

/**
 * Migrates in one commit. That changes the format record, which every transaction of a tab that
 * still runs an earlier release expects to be as it was, so such a tab can write no more.
 */
async function upToDate(store: Store, seal: Seal, stored: string): Promise<string> {
  if (parseFormat(stored).version === FORMAT_VERSION) return stored;
  const raised = amended(stored, { version: FORMAT_VERSION });
  return store.lock('write/ledger', async () => {
    for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
      const [present] = await store.read([FORMAT_KEY]);
      // Another tab was first. If it did something else, the first transaction will say so.
      if (present !== stored) return raised;
      const { changes, expected } = await fromVersion1(store, seal).catch((error) =>
        Promise.reject(error instanceof NutveilError ? error : damaged()),
      );
      if (await store.commit(changes.set(FORMAT_KEY, raised), expected.set(FORMAT_KEY, stored)))
        return raised;
    }
    throw new NutveilError(
      'storage-unavailable',
      'The database keeps changing while it is upgraded. Close its other tabs.',
    );
  });
}

export function parseFormat(stored: string): Format {
  try {
    return JSON.parse(stored) as Format;
  } catch {
    throw damaged();
  }
}

async function sealFor(format: Format, password: string | undefined): Promise<Seal> {
  if (format.version !== 1 && format.version !== FORMAT_VERSION) {
    throw new NutveilError(
      'storage-too-new',
      'A newer Nutveil wrote this database. Reload the page to update.',
    );
  }
  if (!format.password) {
    if (password === undefined) return noSeal;
    throw new NutveilError(
      'wrong-password',
      'This database has no password. Open it without one, or use another name.',
    );
  }
  if (password === undefined) {
    throw new NutveilError('password-required', 'This database is sealed. Open it with its password.');
  }
  const seal = await sealFrom(password, format.password);
  await seal.open(FORMAT_KEY, format.password.check).catch(() => {
    throw new NutveilError('wrong-password', 'The password is wrong. Nothing was changed; try again.');
  });
  return seal;
}
