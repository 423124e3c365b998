// Searches one keyset's counters for outputs that the mint has signed (NUT-09, NUT-13).
import type { Coin, Keyset } from '../core/calls.js';
import { ignore } from '../errors.js';
import { throwIfAborted } from '../timing.js';
import { type Books, readCounter } from './books.js';
import { statesOf, type WalletParts } from './parts.js';
import { newEntry, total } from './record.js';

export const DEFAULT_GAP = 1000;
const CATCH_UP_GAP = 300;
const MAX_BATCH = 250;
/** A payment under way elsewhere holds up to this many counters for its change, not yet signed. */
const MAX_BLANKS = 64;

export interface Position {
  /** The next counter to ask about. */
  counter: number;
  /** One more than the highest counter found signed. */
  used: number;
}

export interface Batch extends Position {
  end: number;
  signatures: number;
  available: bigint;
  pending: bigint;
}

interface Scanning {
  from: Position;
  gap: number;
  signal: AbortSignal;
  /** Runs inside the transaction that stores a batch. */
  record(batch: Batch, books: Books): unknown;
}

/** Yields after each batch is stored. */
export async function* scan(wallet: WalletParts, keyset: Keyset, { from, gap, signal, record }: Scanning) {
  const { auth, core, db, keysets, ledger, seed } = wallet;
  const keysetId = keyset.id;
  const keys = await keysets.keys(keyset, signal);
  const count = Math.min(gap, MAX_BATCH);
  const handedOut = (await readCounter(db, keysetId)).next;
  const endAfter = (used: number) => Math.max(used + gap, handedOut);
  const derive = (counter: number) => core.call('probe', { seed, keysetId, counter, count });

  let { counter, used } = from;
  for (let deriving = derive(counter); counter < endAfter(used); counter += count) {
    const { outputs, body } = await deriving;
    throwIfAborted(signal);
    // The next batch is derived while the mint works on this one.
    deriving = derive(counter + count);
    deriving.catch(ignore);
    const reply = await auth.client.query({ path: '/v1/restore', body, signal, patient: true });
    const found = await core.call('recover', { outputs, reply, keys });
    if (found.used > 0) used = counter + found.used;

    // A proof that the wallet knows before or after the question below may be spent in between,
    // so the answer must not bring it back.
    const knownBefore = await ledger.change((books) => known(books, found.coins));
    const states = await statesOf(wallet, found.coins, signal, true);
    const position = { counter: counter + count, used, end: endAfter(used), signatures: found.coins.length };
    yield await ledger.change(async (books): Promise<Batch> => {
      const knownNow = await known(books, found.coins);
      const whose = (state: string) => found.coins.filter((_, i) => states[i] === state);
      const isNew = ({ ref }: Coin) => !knownBefore.has(ref) && !knownNow.has(ref);
      const unspent = whose('UNSPENT').filter(isNew);
      // Proofs of the balance that are pending elsewhere leave it too.
      const pending = whose('PENDING').filter((coin) => isNew(coin) || books.has(coin));
      books.remove([...whose('SPENT'), ...pending]);
      books.add(unspent);
      if (unspent.length > 0)
        books.create(newEntry('restore', { state: 'done', amount: String(total(unspent)) }));
      if (pending.length > 0) {
        books.create(
          newEntry('restore', {
            held: pending,
            amount: String(total(pending)),
            changeFrom: { keysetId, counter },
          }),
        );
      }
      await books.raiseCounter(
        keysetId,
        pending.length > 0 ? used + MAX_BLANKS : 0,
        found.used > 0 ? used : 0,
      );
      const batch = { ...position, available: total(unspent), pending: total(pending) };
      await record(batch, books);
      return batch;
    });
  }
}

/** The refs of those coins that are in the balance or that an unfinished operation will account for. */
async function known(books: Books, coins: Coin[]): Promise<Set<string>> {
  const secrets = new Set<string>();
  for (const id of coins.length > 0 ? Object.keys(books.purse.open) : []) {
    const { held, plan } = await books.entry(id);
    for (const { secret } of [...held, ...(plan?.outputs ?? [])]) secrets.add(secret);
  }
  return new Set(coins.filter((coin) => books.has(coin) || secrets.has(coin.secret)).map(({ ref }) => ref));
}

/** Takes in what another wallet with this seed had signed near `counter` and beyond, and moves the counter past it. */
export async function catchUp(
  wallet: WalletParts,
  keysetId: string,
  counter: number,
  signal: AbortSignal,
): Promise<void> {
  const keyset = (await wallet.keysets.terms(signal)).keysets.find(({ id }) => id === keysetId);
  if (!keyset) return;
  const { signed } = await readCounter(wallet.db, keysetId);
  const from = { counter: Math.min(signed, counter), used: counter };
  for await (const _ of scan(wallet, keyset, { from, gap: CATCH_UP_GAP, signal, record: ignore }));
}
