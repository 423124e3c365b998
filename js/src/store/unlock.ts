// Opens a database: creates it, or checks its password and brings it up to date.
import { invalidArgument } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { randomId } from '../random.js';
import { damaged, tooNew } from './errors.js';
import {
  amended,
  type Era,
  FORMAT_KEY,
  FORMAT_VERSION,
  type Format,
  newSeal,
  parseFormat,
  swapFormat,
  unmarked,
} from './format.js';
import { fromVersion1 } from './migration.js';
import { noSeal, type Seal, sealFrom } from './seal.js';
import { MAX_CONFLICTS, type Store } from './store.js';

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

async function sealFor(format: Format, password: string | undefined): Promise<Seal> {
  if (format.version !== 1 && format.version !== FORMAT_VERSION) throw tooNew();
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
