// One balance and one history out of each mint's. Like theirs, they wait for neither the core nor a mint.
import type { Balance, Operation } from '../wallet/types.js';
import type { Listed } from './mint-list.js';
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
  const { state, waitingFor, error } = departure.state === 'done' && arrival ? arrival : departure;
  return {
    ...departure,
    kind: 'transfer',
    to: arrival?.mint ?? (departure.to as string),
    state,
    waitingFor,
    error,
  };
}

export async function operationsOf(listed: Listed[], ids: string[]): Promise<MintOperation[]> {
  const byId = new Map(ids.map((id) => [id, [] as MintOperation[]]));
  const read = async (wallet: Listed) => {
    for (const operation of await wallet.ledger.operations(ids))
      byId.get(operation.id)?.push(placed(operation, wallet));
  };
  await Promise.all(listed.map(read));
  return [...byId.values()].flatMap((entries) => joined(entries) ?? []);
}

/** Newest first. */
export async function historyOf(
  listed: Listed[],
  limit: number,
  before: string | undefined,
): Promise<MintOperation[]> {
  const all = await Promise.all(listed.map(({ ledger }) => ledger.ids(before)));
  const ids = [...new Set(all.flat())].sort().reverse();
  let history: MintOperation[] = [];
  while (ids.length > 0 && history.length < limit)
    history = history.concat(await operationsOf(listed, ids.splice(0, limit - history.length)));
  return history;
}
