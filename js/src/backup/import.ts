// Feeds a backup to the state machine, a batch at a time and each mint by itself.
import { object, text } from '../arguments.js';
import type { Base } from '../base.js';
import type * as Go from '../core/calls.js';
import { NutveilError, named } from '../errors.js';
import { type Identity, readIdentity } from '../identity.js';
import { readList } from '../multi/mint-list.js';
import type { Place } from '../multi/types.js';
import { prefixOf, readMoves, type Site, siteIn } from '../sites.js';
import { throwIfAborted } from '../timing.js';
import { normalizeMintUrl } from '../url.js';
import { Ledger } from '../wallet/ledger.js';
import type { Loop } from '../wallet/loop.js';
import { SHARED } from './export.js';
import { type Contents, ownerOf, readFile } from './file.js';
import { grouped, type Locate, type Lot, lotsOfCashuMe } from './lots.js';
import type { ImportedAt, ImportedBackup, ImportOptions } from './types.js';

/** What the two kinds of wallet do differently. */
export interface Destination {
  /** Runs the jobs that are at no one mint. */
  loop: Loop;
  /** `former` are the URLs that a backup knows of a mint that is new here. */
  loopAt(place: Place, former: string[]): Promise<Loop>;
}

/** Runs a job at one mint, and counts what it has imported. */
type Run = (job: Go.StepJob) => Promise<Go.StepImported>;

/** The work at one mint in one unit. `left` is what it is still to deal with. */
interface Share extends Place {
  former?: string[];
  left: bigint;
  error?: NutveilError | undefined;
  work?: (run: Run, dealtWith: (proofs: Go.Proof[]) => void) => Promise<void>;
}

/** `shared` are the records that span all mints, and `homes` is that of the job `merge`. */
interface Plan {
  shares: Share[];
  shared?: [string, unknown][];
  homes?: Record<string, string>;
}

const MAX_MINTS = 500;
const BATCH_ITEMS = 500;
const BATCH_LENGTH = 2e6;

const worth = (proofs: Go.Proof[]) => proofs.reduce((sum, { amount }) => sum + BigInt(amount), 0n);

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

/** The records of one wallet of a backup whose keys go on with `kind`, by the rest of their keys. */
function recordsOf<T>(base: Base, { records }: Contents, wallet: Site & Place, kind: string): [string, T][] {
  const mint = prefixOf(wallet);
  const prefix = kind === 'keys/' ? mint : new Ledger({ ...base, prefix: mint }, wallet.unit).prefix;
  return Object.keys(records)
    .filter((key) => key.startsWith(prefix + kind))
    .map((key) => [key.slice(prefix.length), records[key] as T]);
}

const valuesOf = <T>(records: [string, T][]) => records.map(([, value]) => value);

async function merging(base: Base, contents: Contents, locate: Locate): Promise<Plan> {
  const { listed, removed } = await readList(base);
  const shared = Object.entries(contents.records).filter(([key]) => SHARED.test(key));
  const counters = Object.fromEntries(
    shared.flatMap(([key, value]) =>
      key.startsWith('counter/') ? [[key.slice('counter/'.length), value]] : [],
    ),
  ) as NonNullable<Go.StepReconcile['counters']>;
  const homes: Record<string, string> = {};
  const shares = contents.wallets.flatMap((wallet) => {
    const urls = [wallet.mint, ...wallet.former].map(locate);
    const own = [...listed, ...removed].find(({ mint }) => urls.includes(mint));
    const mint = own?.mint ?? locate(wallet.mint);
    homes[prefixOf(wallet)] = prefixOf(own ?? { mint, former: [] });
    if (wallet.removed && !(own && listed.includes(own))) return [];
    const of = <T>(kind: string) => recordsOf<T>(base, contents, wallet, kind);
    const coins = valuesOf(of<Go.Coin>('proof/'));
    const work: Share['work'] = async (run, dealtWith) => {
      let whole = false;
      const loose: Go.Coin[] = [];
      for (const batch of batches(['keys/', 'purse', 'restore', 'entry/', 'link/'].flatMap(of))) {
        const merged = await run({ merge: { own: Object.fromEntries(batch) } });
        whole ||= !!merged.whole;
        loose.push(...(merged.loose ?? []));
      }
      for (const batch of batches(coins)) {
        await run({ takeBack: { coins: batch } });
        dealtWith(batch);
      }
      for (const batch of batches(loose)) await run({ takeBack: { coins: batch } });
      await run({ reconcile: { counters, whole } });
    };
    const former = own ? [] : [...wallet.former, wallet.mint].filter((url) => url !== mint);
    return [{ mint, unit: wallet.unit, former, left: worth(coins), work }];
  });
  return { shares, shared, homes };
}

function lotsOfBackup(base: Base, contents: Contents, locate: Locate): Lot[] {
  return contents.wallets.flatMap((wallet) => {
    const lot = { mint: locate(wallet.mint), unit: wallet.unit, memo: 'From a backup' };
    const entries = valuesOf(
      recordsOf<{ reserved?: Go.Proof[]; held?: Go.Proof[] }>(base, contents, wallet, 'entry/'),
    );
    // A token's proofs are also in the entry that reclaims it.
    const seen = new Set<string>();
    const inUse = entries
      .flatMap(({ reserved, held }) => [reserved ?? [], held ?? []])
      .map((proofs) => proofs.filter(({ secret }) => !seen.has(secret) && seen.add(secret)));
    return [
      { ...lot, proofs: valuesOf(recordsOf<Go.Proof>(base, contents, wallet, 'proof/')) },
      ...inUse.map((proofs) => ({ ...lot, proofs, reserved: true })),
    ].filter(({ proofs }) => proofs.length > 0);
  });
}

function sweeping(all: Lot[], options: ImportOptions): Share[] {
  const groups = grouped(all, ({ mint, unit, error }) => JSON.stringify([mint, unit, error?.message]));
  return [...groups.values()].map((lots) => {
    const [{ mint, unit, error }] = lots as [Lot];
    const wanted = error ? [] : lots.filter(({ reserved }) => !reserved || options.reserved);
    const work: Share['work'] = async (run, dealtWith) => {
      for (const { proofs, memo = '', keys = [] } of wanted) {
        for (const batch of batches(proofs)) {
          const swept = await run({ sweep: { proofs: batch, memo, keys } });
          dealtWith(batch);
          if (swept.halted) return;
        }
      }
    };
    return {
      mint,
      unit,
      error,
      left: worth(lots.flatMap(({ proofs }) => proofs)),
      ...(wanted.length > 0 && { work }),
    };
  });
}

/** Each is small enough for one step of the core, and one transaction. */
function* batches<T>(items: T[]): Generator<T[]> {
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
