// One balance and one history out of each mint's. Like theirs, they wait for neither the core nor a mint.
import type { Balance, Operation } from '../wallet/types.js';
import type { Listed, Shelves } from './mint-list.js';
import type { Balances, MintOperation, Place } from './types.js';

export async function balancesOf(listed: Listed[]): Promise<Balances> {
  const all = await Promise.all(
    listed.map(async (wallet) => ({ ...wallet, balance: await wallet.ledger.balance() })),
  );
  const ofUnit = (unit: string): Balances[string] => {
    const own = all.filter((wallet) => wallet.unit === unit);
    const sum = (part: keyof Balance) =>
      own.reduce((total, { balance }) => total + (balance[part] ?? 0n), 0n);
    return {
      available: sum('available'),
      pending: sum('pending'),
      ...(sum('expired') > 0n && { expired: sum('expired') }),
      mints: Object.fromEntries(own.map(({ mint, balance }) => [mint, balance])),
    };
  };
  return Object.fromEntries([...new Set(all.map(({ unit }) => unit))].map((unit) => [unit, ofUnit(unit)]));
}

export const placed = (operation: Operation, { mint, unit }: Place): MintOperation => ({
  ...operation,
  mint,
  unit,
});

/** The entries with one id are one operation, or the two ends of a transfer. A top-up that no payment has set out for is none. */
function joined(entries: MintOperation[]): MintOperation | undefined {
  const departure = entries.find(({ to }) => to !== undefined);
  const arrival = entries.find(({ from }) => from !== undefined);
  if (!departure) return arrival && arrival.state !== 'done' ? undefined : entries[0];
  const last = departure.state === 'done' && arrival ? arrival : departure;
  const { state, waitingFor, error } = last;
  // The top-up's own words would say that nothing was paid.
  const isLost = last === arrival && state === 'failed';
  const message = `${departure.mint} has paid, but ${last.mint} has not issued the ecash. Show its operator the preimage.`;
  return {
    ...departure,
    kind: 'transfer',
    to: arrival?.mint ?? (departure.to as string),
    state,
    waitingFor,
    error: error && isLost ? { ...error, message } : error,
  };
}

export async function operationsOf({ listed, removed }: Shelves, ids: string[]): Promise<MintOperation[]> {
  const byId = new Map(ids.map((id) => [id, [] as MintOperation[]]));
  const read = async (wallet: Listed, wanted: string[]) => {
    for (const operation of await wallet.ledger.operations(wanted))
      byId.get(operation.id)?.push(placed(operation, wallet));
  };
  await Promise.all(listed.map((wallet) => read(wallet, ids)));
  // A transfer's other end may be at a mint that has been removed since.
  const halves = ids.filter((id) => byId.get(id)?.filter(({ to, from }) => to ?? from).length === 1);
  if (halves.length > 0) await Promise.all(removed.map((wallet) => read(wallet, halves)));
  return [...byId.values()].flatMap((entries) => joined(entries) ?? []);
}

/** Newest first. */
export async function historyOf(
  shelves: Shelves,
  limit: number,
  before: string | undefined,
): Promise<MintOperation[]> {
  const all = await Promise.all(shelves.listed.map(({ ledger }) => ledger.ids(before)));
  const ids = [...new Set(all.flat())].sort().reverse();
  let history: MintOperation[] = [];
  while (ids.length > 0 && history.length < limit)
    history = history.concat(await operationsOf(shelves, ids.splice(0, limit - history.length)));
  return history;
}
