// Reads the balance and the history straight from the records, so that neither waits for the core.
import type { Context } from '../context.js';
import type { StoredSummary } from '../core/calls.js';
import { MINTS_TOPIC } from '../sites.js';
import type { Reader } from '../store/database.js';
import type { Balance, Operation, PaymentMethod } from './types.js';

/** The parts of the records of sdk/internal/books that are read here. */
interface Purse {
  piles?: Record<string, string[]>;
  bundles?: Record<string, string[]>;
  open?: Record<string, string>;
  stamp?: number;
}
interface Terms {
  active: string;
  keysets: { id: string; unit: string; final_expiry: number }[];
}
interface Traits {
  skew?: number;
}

/** The same as books.BundleSize in Go. */
const BUNDLE_SIZE = 64;

export class Ledger {
  readonly unit: string;
  /** The start of the keys of this wallet's records, and the topic on which changes are announced. */
  readonly prefix: string;
  /** The purse, the terms and the mint's traits. */
  readonly indexKeys: [string, string, string];
  readonly #context: Pick<Context, 'db' | 'announce'>;
  readonly #entries: string;

  constructor(context: Pick<Context, 'db' | 'announce' | 'prefix'>, unit: string) {
    this.#context = context;
    this.unit = unit;
    this.prefix = `${context.prefix}unit/${encodeURIComponent(unit)}/`;
    this.indexKeys = [`${this.prefix}purse`, `${this.prefix}terms`, `${context.prefix}traits`];
    this.#entries = `${this.prefix}entry/`;
  }

  terms(): Promise<Terms | undefined> {
    return this.#context.db.get(this.indexKeys[1]);
  }

  async balance(): Promise<Balance> {
    const [purse, terms, traits] = (await this.#context.db.getAll(this.indexKeys)) as [
      Purse?,
      Terms?,
      Traits?,
    ];
    const mintNow = (Date.now() + (traits?.skew ?? 0)) / 1000;
    const usable = terms?.keysets.filter(({ final_expiry }) => mintNow < (final_expiry || Infinity));
    const usableIds = new Set(usable?.map(({ id }) => id));
    let [available, expired] = [0n, 0n];
    for (const [name, refs] of Object.entries(purse?.piles ?? {})) {
      const slash = name.indexOf('/');
      const count = refs.length + BUNDLE_SIZE * (purse?.bundles?.[name]?.length ?? 0);
      const value = BigInt(name.slice(0, slash)) * BigInt(count);
      if (usableIds.has(name.slice(slash + 1))) available += value;
      else expired += value;
    }
    const pending = Object.values(purse?.open ?? {}).reduce((sum, amount) => sum + BigInt(amount), 0n);
    return { available, pending, ...(expired > 0n && { expired }) };
  }

  /** A text that changes when an operation begins, or ecash comes or goes. */
  async mark(reader: Reader = this.#context.db): Promise<string> {
    const purse = await reader.get<Purse>(this.indexKeys[0]);
    return JSON.stringify([purse?.stamp ?? 0, purse?.piles ?? {}]);
  }

  /** Newest first. */
  async history(limit: number, before: string | undefined): Promise<Operation[]> {
    return this.operations((await this.ids(before)).slice(0, limit));
  }

  /** Newest first. */
  async ids(before: string | undefined): Promise<string[]> {
    const ids = (await this.#context.db.keys(this.#entries)).map((key) => key.slice(this.#entries.length));
    return ids.filter((id) => before === undefined || id < before).reverse();
  }

  async operations(ids: string[]): Promise<Operation[]> {
    const entries = await this.#context.db.getAll<StoredSummary>(ids.map((id) => this.#entries + id));
    return entries.filter((entry) => entry !== undefined).map(toOperation);
  }

  /** Tells every tab of a commit, with the ids of the entries among the keys that it changed. */
  announce(keys: string[]): void {
    const ids = keys
      .filter((key) => key.startsWith(this.#entries))
      .map((key) => key.slice(this.#entries.length));
    if (ids.length > 0 || this.indexKeys.some((key) => keys.includes(key))) {
      this.#context.announce(this.prefix, ids.join());
    }
    // A wallet's first terms put its mint on the list.
    if (keys.includes(this.indexKeys[1])) this.#context.announce(MINTS_TOPIC);
  }
}

export function toOperation(entry: StoredSummary): Operation {
  const { id, kind, state, waitingFor, createdAt, memo, token, quote, preimage, error } = entry;
  const { outpoint, tie, requestId, undelivered } = entry;
  const amount = BigInt(entry.amount);
  return {
    id,
    state,
    waitingFor,
    // Apps switch over the kinds that they know, so a renewal does not get a new one.
    ...(kind === 'renew' ? { kind: 'restore', amount: 0n, renewed: amount } : { kind, amount }),
    fee: BigInt(entry.fee),
    createdAt,
    memo,
    token,
    quoteId: quote?.id,
    request: quote?.request,
    preimage,
    error: error ? { code: error.code, message: error.message } : undefined,
    ...(quote?.method && { method: quote.method as PaymentMethod }),
    ...(outpoint && { outpoint }),
    ...(tie && { [{ departure: 'to', arrival: 'from', part: 'partOf' }[tie.role]]: tie.mint ?? tie.id }),
    ...(requestId && { requestId }),
    ...(undelivered && { undelivered }),
  };
}
