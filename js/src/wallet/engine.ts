// The one path that all money takes:
//
//   plan (Go) -> journal and reserve (one transaction) -> request -> settle (Go) -> commit (one transaction)
//
// After a crash, `resume` enters it again at the journal. One tab at a time works on an entry.
import { hasCode, ignore, NutveilError, named } from '../errors.js';
import { Exchange } from './exchange.js';
import { CANCELLED } from './failures.js';
import { kinds } from './operations/index.js';
import { applyResolution, type Memory } from './outcome.js';
import type { WalletParts } from './parts.js';
import { type Entry, errorOf, failureOf, isOpen, reserved } from './record.js';

/** The plans of one call. Each takes counters and BATs, so no error may cause them without end. */
const MAX_PLANS = 6;

/** These say that no plan can be made from what the wallet holds, however often it is tried. */
const UNPLANNABLE = [
  'insufficient-funds',
  'fee-exceeds-amount',
  'invalid-amount',
  'limit-exceeded',
  'unknown-keyset',
  'unsupported',
] as const;

export interface Resuming {
  signal: AbortSignal;
  /** Ends the entry if the mint says that its request has not run, instead of sending it again. */
  giveUp?: boolean;
  /** Looks at a quote even if it has expired. */
  revive?: boolean;
  /** Leaves the entry alone unless it has a request to finish. */
  onlyPlanned?: boolean;
}

export class Engine {
  readonly #wallet: WalletParts;

  constructor(wallet: WalletParts) {
    this.#wallet = wallet;
  }

  /** Journals a new entry and takes it as far as it goes. If it cannot be planned, nothing is stored. */
  start(draft: Entry, signal: AbortSignal): Promise<Entry> {
    return this.#holding(draft.id, signal, async () => {
      const entry = await this.#journal(draft, signal);
      return this.#noting(entry, () => this.#drive(entry, { signal }, true));
    });
  }

  resume(id: string, how: Resuming): Promise<Entry> {
    const { ledger } = this.#wallet;
    return this.#holding(id, how.signal, async () => {
      const stored = await ledger.entry(id);
      if (how.onlyPlanned && !stored.plan) return stored;
      if (!isOpen(stored) && !(how.revive && stored.error?.code === 'quote-expired')) {
        // A watch that has run out leaves the index here.
        return stored.watchUntil
          ? ledger.update(id, (entry) => Object.assign(entry, { watchUntil: undefined }))
          : stored;
      }
      return this.#noting(stored, async () => {
        const { poll } = kinds[stored.kind];
        const entry =
          poll && !stored.plan && !isReady(stored) ? await poll(this.#wallet, stored, how.signal) : stored;
        return this.#drive(entry, how, false);
      });
    });
  }

  #holding(id: string, signal: AbortSignal, work: () => Promise<Entry>): Promise<Entry> {
    const { db, ledger } = this.#wallet;
    return db.lock(`${ledger.prefix}entry/${id}`, work, signal);
  }

  /** Stores in the entry what held it up, and names the entry in the error. */
  async #noting(entry: Entry, work: () => Promise<Entry>): Promise<Entry> {
    const { ledger } = this.#wallet;
    const note = (error: Entry['error']) =>
      ledger.update(entry.id, (stored) => stored.state === 'pending' && Object.assign(stored, { error }));
    try {
      const result = await work();
      return result.state === 'pending' && result.error ? await note(undefined) : result;
    } catch (thrown) {
      const error = named(thrown);
      const noted = hasCode(error, 'aborted', 'closed') ? entry : await note(failureOf(error)).catch(ignore);
      throw errorOf(noted ?? entry, error);
    }
  }

  async #journal(draft: Entry, signal: AbortSignal): Promise<Entry> {
    const wallet = this.#wallet;
    const { keysets, ledger } = wallet;
    for (const awaited = new Set<string>(); ; ) {
      const terms = await keysets.terms(signal);
      let open: string[] = [];
      try {
        return await ledger.change(async (books) => {
          open = Object.keys(books.purse.open).filter(
            (id) => books.purse.open[id] !== '0' && !awaited.has(id),
          );
          const entry = structuredClone(draft);
          await kinds[entry.kind].plan?.(wallet, entry, books, terms);
          books.create(entry);
          return entry;
        });
      } catch (error) {
        if (!hasCode(error, 'insufficient-funds')) throw error;
        // The funds may be the change of a swap that is under way, or that a crash cut short.
        const holders = await Promise.all(open.map((id) => ledger.entry(id)));
        const swapping = holders.filter((entry) => entry.plan?.path === '/v1/swap');
        const haveEnded = holders.filter((entry) => reserved(entry).length === 0);
        if (swapping.length + haveEnded.length === 0) throw error;
        for (const { id } of [...swapping, ...haveEnded]) awaited.add(id);
        await Promise.all(
          swapping.map(({ id }) => this.resume(id, { signal, onlyPlanned: true }).catch(ignore)),
        );
      }
    }
  }

  async #drive(start: Entry, { signal, giveUp = false }: Resuming, justPlanned: boolean): Promise<Entry> {
    const memory: Memory = { triedOtherFormat: false };
    let entry = start;
    let fresh = justPlanned;
    for (let plans = 1; ; ) {
      if (entry.plan) {
        const resolution = await new Exchange(this.#wallet, entry, entry.plan, {
          signal,
          fresh,
          giveUp,
        }).resolve();
        entry = await applyResolution(this.#wallet, entry, resolution, { signal, giveUp, memory });
        // A plan that is still there after these was left on purpose; after a refusal, it was signed anew.
        if (entry.plan && (resolution.verdict.outcome === 'pending' || giveUp)) return entry;
        fresh = true;
      } else if (!isReady(entry)) {
        return entry;
      } else if (giveUp && entry.kind !== 'mint') {
        return this.#wallet.ledger.update(entry.id, (stored, books) => books.fail(stored, CANCELLED));
      } else if (giveUp) {
        return entry;
      } else if (plans++ === MAX_PLANS) {
        throw new NutveilError(
          'operation-pending',
          'The mint refused several attempts in a row. The wallet will try again later.',
        );
      } else {
        entry = await this.#replan(entry, signal);
        fresh = true;
      }
    }
  }

  async #replan({ id, kind }: Entry, signal: AbortSignal): Promise<Entry> {
    const wallet = this.#wallet;
    const terms = await wallet.keysets.terms(signal);
    try {
      return await wallet.ledger.update(id, (entry, books) =>
        kinds[kind].plan?.(wallet, entry, books, terms),
      );
    } catch (error) {
      // A quote that is paid is never given up.
      if (kind === 'mint' || !hasCode(error, ...UNPLANNABLE)) throw error;
      return wallet.ledger.update(id, (entry, books) => books.fail(entry, error));
    }
  }
}

function isReady(entry: Entry): boolean {
  return entry.state === 'pending' && (kinds[entry.kind].isReady?.(entry) ?? true);
}
