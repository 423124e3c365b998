// Puts every record under another seal, in one commit.
//
// A commit cannot expect that no key has been added. But every writer expects the format record, so that is
// marked before the keys are listed: while the mark stands nothing is added, and the commit expects the mark.
import { ignore, NutveilError } from '../errors.js';
import { randomId } from '../random.js';
import { sleep, throwIfAborted } from '../timing.js';
import type { Database } from './database.js';
import { damaged, replaced } from './errors.js';
import { amended, FORMAT_KEY, newSeal, parseFormat, swapFormat } from './format.js';
import { addWaiver } from './handover.js';
import { ANSWERING, ASKING, CHANGE_LOCK, CHANGED, type Keyring } from './keyring.js';
import { noSeal } from './seal.js';
import { MAX_CONFLICTS } from './store.js';

/** How long the other tabs have to ask for the new key. A store cannot tell how many there are. */
const ANSWER_TIME = 1000;
/** Records at a time, so that the page stays responsive. */
const BATCH = 250;

interface Change {
  next: Awaited<ReturnType<typeof newSeal>>;
  answers: Set<string>;
  /** Whether these are all the keys whose locks have to be held. */
  isCovered(keys: string[]): boolean;
  signal: AbortSignal;
}

/**
 * A tab that misses the new key can store nothing more. So this waits for, and holds, the lock of each
 * record that `isAtStake`: one whose next value a tab may be fetching, and could not fetch again.
 */
export async function reseal(
  db: Database,
  password: string | undefined,
  isAtStake: (key: string) => boolean,
  signal: AbortSignal,
): Promise<void> {
  const { keyring } = db;
  const [next, answers] = [await newSeal(password), new Set<string>()];
  const holding = ([name, ...more]: string[], work: () => Promise<boolean>): Promise<boolean> =>
    name === undefined ? work() : db.lock(name, () => holding(more, work), signal);
  const unsubscribe = keyring.store.subscribe(
    (message) => message.startsWith(ANSWERING) && answers.add(message.slice(ANSWERING.length)),
  );
  try {
    for (let conflicts = 0; conflicts < MAX_CONFLICTS; conflicts++) {
      const held = (await db.keys('')).filter(isAtStake);
      const isCovered = (keys: string[]) => keys.filter(isAtStake).every((key) => held.includes(key));
      const work = () =>
        attempt(keyring, { next, answers, isCovered, signal }).catch(async (error) => {
          await keyring.unmark().catch(ignore);
          throw error;
        });
      // This tab takes up the new seal as any other does.
      if (await holding([...held, CHANGE_LOCK], work)) return db.store.publish(CHANGED);
    }
  } finally {
    unsubscribe();
  }
  throw new NutveilError(
    'storage-unavailable',
    'The database keeps changing, so the password is as it was. Close its other tabs.',
  );
}

async function attempt(keyring: Keyring, { next, answers, isCovered, signal }: Change): Promise<boolean> {
  const present = await keyring.catchUp();
  if (present === undefined) throw replaced();
  const { format, seal } = keyring.era;
  if (next.secret) {
    keyring.store.publish(ASKING);
    await sleep(ANSWER_TIME, signal);
  } else if (seal === noSeal) {
    return true;
  }
  const marked = amended(format, { changing: randomId() });
  if (!(await swapFormat(keyring.store, present, marked))) return false;

  const keys = (await keyring.store.keys('')).filter((key) => key !== FORMAT_KEY);
  if (!isCovered(keys)) return false;
  const changes = new Map<string, string>();
  // Each value too, since a tab of the first release takes BATs without a look at the format.
  const expected = new Map<string, string | undefined>([[FORMAT_KEY, marked]]);
  for (let at = 0; at < keys.length; at += BATCH) {
    throwIfAborted(signal);
    const batch = keys.slice(at, at + BATCH);
    const [mark, ...values] = await keyring.store.read([FORMAT_KEY, ...batch]);
    if (mark !== marked) return false;
    const resealing = batch.map(async (key, i) => {
      const stored = values[i];
      expected.set(key, stored);
      if (stored === undefined) return;
      const text = await seal.open(key, stored).catch(() => Promise.reject(damaged()));
      changes.set(key, await next.seal.close(key, text));
    });
    await Promise.all(resealing);
  }
  const handover = next.secret && (await keyring.heir.bequeath(seal, next.secret, [...answers]));
  const waivers = await addWaiver(seal, next.seal, parseFormat(format).waivers);
  changes.set(FORMAT_KEY, amended(format, { password: next.described, handover, waivers }));
  return keyring.store.commit(changes, expected);
}
