// From format version 1 to 2. It needs no core, so that an upgraded wallet opens as fast as any.
// Only unfinished operations and counters differ: docs/contributing/stored-format.md has both formats.
import type { Seal } from './seal.js';
import type { Store } from './store.js';

interface OldEntry {
  kind: string;
  state: string;
  held: unknown[];
  token?: string;
  quote?: { state: string };
  error?: { code: string };
  plan?: { path: string; keysetId: string; counter: number; outputs: unknown[] };
  accepted?: boolean;
  rebuilt?: boolean;
  prepared?: boolean;
  changeFrom?: unknown;
}

type Entries = Map<string, string | undefined>;

/** Returns what to write, and what must still hold when it is written. */
export async function fromVersion1(
  store: Store,
  seal: Seal,
): Promise<{ changes: Entries; expected: Entries }> {
  const [changes, expected]: [Entries, Entries] = [new Map(), new Map()];
  async function read<T>(key: string): Promise<T | undefined> {
    const [stored] = await store.read([key]);
    expected.set(key, stored);
    return stored === undefined ? undefined : JSON.parse(await seal.open(key, stored));
  }
  const write = async (key: string, value: unknown) =>
    changes.set(key, await seal.close(key, JSON.stringify(value)));

  /** By keyset, the end of the counters that requests under way hold. */
  const inUse = new Map<string, number>();
  for (const purseKey of (await store.keys('mint/')).filter((key) =>
    /^mint\/[^/]+\/unit\/[^/]+\/purse$/.test(key),
  )) {
    for (const id of Object.keys((await read<{ open: object }>(purseKey))?.open ?? {})) {
      const key = purseKey.replace(/purse$/, `entry/${id}`);
      const entry = await read<OldEntry>(key);
      if (entry) await write(key, upgraded(entry));
      if (!entry?.plan) continue;
      const { keysetId, counter, outputs } = entry.plan;
      inUse.set(keysetId, Math.max(inUse.get(keysetId) ?? 0, counter + outputs.length));
    }
  }
  // Failed requests may have left a run of unsigned counters that is too long for a restore to cross.
  for (const key of (await store.keys('counter/')).filter((key) => key !== 'counter/quote-keys')) {
    const counter = (await read<{ next: number; signed: number }>(key)) ?? { next: 0, signed: 0 };
    const from = Math.max(counter.signed, inUse.get(key.slice('counter/'.length)) ?? 0);
    if (from < counter.next) await write(key, { ...counter, spare: [{ from, to: counter.next }] });
  }
  return { changes, expected };
}

function upgraded(old: OldEntry): object {
  const {
    held,
    plan,
    accepted,
    rebuilt: _rebuilt,
    prepared: _prepared,
    changeFrom: _changeFrom,
    ...kept
  } = old;
  const stage = stageOf(old);
  const isOwn = stage !== 'handed' && old.kind !== 'receive' && old.kind !== 'reclaim';
  // Version 1 did not count copies, and an old tab may send one more, so no answer can account for all.
  const request = plan && {
    ...plan,
    takes: isOwn ? 0 : held.length,
    delivery: accepted ? 'accepted' : 'sent',
    unanswered: accepted ? 1 : 2,
  };
  return {
    ...kept,
    revision: 1,
    stage,
    request,
    [isOwn ? 'reserved' : 'held']: held,
    waitingFor: awaited(old, stage),
  };
}

function stageOf({ kind, state, plan, token, quote }: OldEntry): string {
  if (state !== 'pending') return 'lapsed';
  if (plan) return 'requesting';
  if (kind === 'restore') return 'elsewhere';
  if (kind === 'send' && token !== undefined) return 'handed';
  return kind === 'mint' && quote?.state !== 'PAID' ? 'unpaid' : 'due';
}

function awaited({ error, plan, accepted }: OldEntry, stage: string): string | undefined {
  if (stage === 'lapsed') return undefined;
  if (stage === 'handed') return 'redemption';
  if (error?.code === 'login-required') return 'login';
  if (stage === 'unpaid') return 'payment';
  return stage === 'elsewhere' || (accepted && plan?.path === '/v1/melt/bolt11') ? 'lightning' : 'mint';
}
