// Feeds a backup to the state machine, a batch at a time and each mint by itself.
import { object, text } from '../arguments.js';
import type { Base } from '../base.js';
import { NutveilError, named } from '../errors.js';
import { type Identity, readIdentity } from '../identity.js';
import type { Place } from '../multi/types.js';
import { readMoves, siteIn } from '../sites.js';
import { throwIfAborted } from '../timing.js';
import { normalizeMintUrl } from '../url.js';
import type { Loop } from '../wallet/loop.js';
import { ownerOf, readFile } from './file.js';
import { lotsOfBackup, lotsOfCashuMe } from './lots.js';
import { merging } from './merge.js';
import { batches, type Locate, type Plan, type Run, type Share, worth } from './plan.js';
import { sweeping } from './sweep.js';
import type { ImportedAt, ImportedBackup, ImportOptions } from './types.js';

/** What the two kinds of wallet do differently. */
export interface Destination {
  /** Runs the jobs that are at no one mint. */
  loop: Loop;
  /** `former` are the URLs that a backup knows of a mint that is new here. */
  loopAt(place: Place, former: string[]): Promise<Loop>;
}

const MAX_MINTS = 500;

export async function importBackup(
  base: Base,
  destination: Destination,
  file: unknown,
  options: ImportOptions,
): Promise<ImportedBackup> {
  const signal = base.signal(object('The options', options).signal);
  const locate = await locator(base, options.moved ?? {});
  const contents = await readFile(file, options.password);
  let plan: Plan;
  if (typeof contents === 'string') {
    plan = { shares: sweeping(await lotsOfCashuMe(base, contents, locate), options) };
  } else if (contents.owner === (await ownerOf(((await readIdentity(base.db)) as Identity).seed))) {
    plan = await merging(base, contents, locate);
  } else if (options.sweep) {
    plan = { shares: sweeping(lotsOfBackup(base, contents, locate), options) };
  } else {
    throw new NutveilError(
      'mnemonic-mismatch',
      'This backup belongs to another mnemonic or passphrase. Nothing was changed. Import it into a wallet with that one, or move just its balance here with the option sweep.',
    );
  }
  const { shares, shared = [], homes = {} } = plan;
  if (shares.filter(({ work }) => work).length > MAX_MINTS)
    throw new NutveilError('limit-exceeded', `A backup holds ecash of at most ${MAX_MINTS} mints and units.`);
  const mergeShared = async (records: typeof shared) => {
    for (const batch of batches(records))
      await destination.loop.call({ merge: { shared: Object.fromEntries(batch), homes } }, signal);
  };
  await mergeShared(shared);
  const mints = await Promise.all(shares.map((share) => importAt(share, destination, signal)));
  throwIfAborted(signal);
  // Which payment of a request counts depends on the entries, which have come in since.
  await mergeShared(shared.filter(([key]) => /^(request|payment)\//.test(key)));
  return { mints };
}

async function importAt(share: Share, { loopAt }: Destination, signal: AbortSignal): Promise<ImportedAt> {
  const { mint, unit, left, former = [], work } = share;
  const at: ImportedAt = { mint, unit, available: 0n, pending: 0n, spent: 0n, left, error: undefined };
  const note = (error: ImportedAt['error']) => {
    at.error ??= error && { code: error.code, message: error.message };
  };
  try {
    throwIfAborted(signal);
    if (work) {
      const loop = await loopAt({ mint, unit }, former);
      const run: Run = async (job) => {
        const { imported } = await loop.call(job, signal);
        for (const part of ['available', 'pending', 'spent', 'left'] as const)
          at[part] += BigInt(imported[part]);
        if (imported.expired !== '0') at.expired = (at.expired ?? 0n) + BigInt(imported.expired);
        note(imported.error);
        return imported;
      };
      await work(run, (proofs) => {
        at.left -= worth(proofs);
      });
    }
  } catch (error) {
    note(named(error));
  }
  note(share.error);
  return at;
}

async function locator(base: Base, moved: Readonly<Record<string, string>>): Promise<Locate> {
  const given = new Map(
    Object.entries(object('moved', moved)).map(([from, to]) => [
      normalizeMintUrl(from),
      normalizeMintUrl(text('moved', to)),
    ]),
  );
  const moves = await readMoves(base.db);
  return (typed) => {
    const url = normalizeMintUrl(typed);
    return siteIn(moves, given.get(url) ?? url).mint;
  };
}
