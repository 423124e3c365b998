// One transaction's view of the proofs, counters and journal. Nothing else writes them.
import type { Coin, Pile } from '../core/calls.js';
import { NutveilError } from '../errors.js';
import type { Reader, Transaction } from '../store/database.js';
import { damaged } from '../store/format.js';
import { type Entry, type Failure, failureOf, isOpen, reserved, total } from './record.js';

/** The index of a wallet. The balance and coin selection need this record alone, however many proofs there are. */
export interface Purse {
  /** The refs of the available proofs, oldest first, by "amount/keyset id". */
  piles: Record<string, string[]>;
  /** The value that each unfinished operation has reserved, by its id. */
  open: Record<string, string>;
}

export interface Counter {
  /** The first counter that has never been handed out. */
  next: number;
  /** One more than the highest counter that the mint is known to have signed. */
  signed: number;
}

/** The name of the counter of NUT-20 keys. No keyset id can be this. */
export const QUOTE_KEYS = 'quote-keys';

export async function readPurse(reader: Reader, prefix: string): Promise<Purse> {
  return (await reader.get<Purse>(`${prefix}purse`)) ?? { piles: {}, open: {} };
}

export async function readEntry(reader: Reader, prefix: string, id: string): Promise<Entry> {
  const entry = await reader.get<Entry>(`${prefix}entry/${id}`);
  if (entry) return entry;
  throw new NutveilError('not-found', 'This wallet has no operation with that id. Take one from history().');
}

/** Counters belong to the seed and the keyset, so they lie outside any one wallet's records. */
export async function readCounter(reader: Reader, name: string): Promise<Counter> {
  return (await reader.get<Counter>(`counter/${name}`)) ?? { next: 0, signed: 0 };
}

export function pilesOf({ piles }: Purse): Pile[] {
  return Object.entries(piles).map(([name, refs]) => {
    const slash = name.indexOf('/');
    return { amount: name.slice(0, slash), id: name.slice(slash + 1), count: refs.length };
  });
}

const pileName = ({ amount, id }: { amount: string; id: string }) => `${amount}/${id}`;

export class Books {
  readonly transaction: Transaction;
  readonly purse: Purse;
  /** The ids of the entries that were saved. */
  readonly saved = new Set<string>();
  readonly #prefix: string;

  constructor(transaction: Transaction, prefix: string, purse: Purse) {
    this.transaction = transaction;
    this.#prefix = prefix;
    this.purse = purse;
  }

  /** The proofs that `take` would take. */
  async peek(picks: Pile[]): Promise<Coin[]> {
    const refs = picks.flatMap((pick) => this.purse.piles[pileName(pick)]?.slice(0, pick.count) ?? []);
    const coins = await this.transaction.getAll<Coin>(refs.map((ref) => this.#proofKey(ref)));
    if (coins.includes(undefined)) throw damaged();
    return coins as Coin[];
  }

  async take(picks: Pile[]): Promise<Coin[]> {
    const coins = await this.peek(picks);
    this.remove(coins);
    return coins;
  }

  has(coin: Coin): boolean {
    return this.purse.piles[pileName(coin)]?.includes(coin.ref) ?? false;
  }

  add(coins: readonly Coin[]): void {
    for (const coin of coins) {
      if (this.has(coin)) continue;
      const pile = this.purse.piles[pileName(coin)] ?? [];
      pile.push(coin.ref);
      this.purse.piles[pileName(coin)] = pile;
      this.transaction.put(this.#proofKey(coin.ref), coin);
      this.#touch();
    }
  }

  remove(coins: readonly Coin[]): void {
    for (const coin of coins) {
      const pile = this.purse.piles[pileName(coin)];
      const at = pile?.indexOf(coin.ref) ?? -1;
      if (!pile || at < 0) continue;
      pile.splice(at, 1);
      if (pile.length === 0) delete this.purse.piles[pileName(coin)];
      this.transaction.delete(this.#proofKey(coin.ref));
      this.#touch();
    }
  }

  entry(id: string): Promise<Entry> {
    return readEntry(this.transaction, this.#prefix, id);
  }

  save(entry: Entry): void {
    this.transaction.put(`${this.#prefix}entry/${entry.id}`, entry);
    this.saved.add(entry.id);
    const holds = isOpen(entry) ? String(total(reserved(entry))) : undefined;
    if (this.purse.open[entry.id] === holds) return;
    if (holds === undefined) delete this.purse.open[entry.id];
    else this.purse.open[entry.id] = holds;
    this.#touch();
  }

  /** Saves a new entry, and points its link to it. */
  create(entry: Entry): void {
    if (entry.link) this.transaction.put(`${this.#prefix}link/${entry.link}`, entry.id);
    this.save(entry);
  }

  /** Returns an entry's own proofs to the balance. Only for proofs that were never sent, or that the mint says are unspent. */
  release(entry: Entry): void {
    const own = reserved(entry);
    this.add(own);
    if (own.length > 0) entry.held = [];
  }

  /** Ends an entry that has no request under way, on the same condition as `release`. */
  fail(entry: Entry, failure: Failure): void {
    this.release(entry);
    Object.assign(entry, {
      state: 'failed',
      held: [],
      plan: undefined,
      accepted: undefined,
      error: failureOf(failure),
    });
  }

  /** Counters only rise. */
  async raiseCounter(name: string, next: number, signed = 0): Promise<void> {
    const old = await readCounter(this.transaction, name);
    const raised: Counter = { next: Math.max(old.next, next, signed), signed: Math.max(old.signed, signed) };
    if (raised.next > old.next || raised.signed > old.signed) this.transaction.put(`counter/${name}`, raised);
  }

  #proofKey(ref: string): string {
    return `${this.#prefix}proof/${ref}`;
  }

  #touch(): void {
    this.transaction.put(`${this.#prefix}purse`, this.purse);
  }
}
