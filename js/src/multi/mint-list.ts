// The mints that a database trusts: each that has had a wallet, and has not been removed since.
import type { Base } from '../base.js';
import { NutveilError } from '../errors.js';
import { MINTS_TOPIC, MOVES_KEY, prefixOf, readMoves, removedKey, type Site, siteIn } from '../sites.js';
import type { Reader } from '../store/database.js';
import { Ledger } from '../wallet/ledger.js';
import type { Place } from './types.js';

export interface Listed extends Site, Place {
  ledger: Ledger;
}

export interface Shelves {
  listed: Listed[];
  removed: Listed[];
}

/** A wallet has its terms, unless the mint keeps even those behind the login. */
const WALLET_KEY = /^mint\/([^/]+)\/unit\/([^/]+)\/(?:terms|listed)$/;

export function unknownMint(mint: string): NutveilError {
  const shown = JSON.stringify(mint.slice(0, 200));
  const message = `The mint ${shown} is not one of this wallet's. If the user trusts it, call addMint.`;
  return new NutveilError('unknown-mint', message, { mint });
}

export function ledgerOf({ db, announce }: Base, site: Site, unit: string): Ledger {
  return new Ledger({ db, announce, prefix: prefixOf(site) }, unit);
}

/** It goes by the names of records, so a database that only a Wallet has used has a list too. */
export async function readList(base: Base): Promise<Shelves> {
  const [keys, moves] = await Promise.all([base.db.keys('mint/'), readMoves(base.db)]);
  const [present, found] = [new Set(keys), new Map<string, Listed>()];
  for (const key of keys) {
    const [home, unit] = WALLET_KEY.exec(key)?.slice(1).map(decodeURIComponent) ?? [];
    if (home === undefined || unit === undefined) continue;
    const site = siteIn(moves, home);
    const ledger = ledgerOf(base, site, unit);
    found.set(ledger.prefix, { ...site, unit, ledger });
  }
  const shelves: Shelves = { listed: [], removed: [] };
  const wallets = [...found.values()];
  for (const wallet of wallets) {
    const key = removedKey(wallet);
    const ofMint = wallets.filter(({ mint }) => mint === wallet.mint);
    // A Wallet that was open all along may have got money since.
    const isRemoved = present.has(key) && (await base.db.get(key)) === (await markOf(ofMint, base.db));
    shelves[isRemoved ? 'removed' : 'listed'].push(wallet);
  }
  return shelves;
}

async function markOf(wallets: Listed[], reader: Reader): Promise<string> {
  const marks = wallets.map(async ({ unit, ledger }) => unit + (await ledger.mark(reader)));
  return (await Promise.all(marks)).sort().join();
}

export async function enlist(base: Base, site: Site, ledger: Ledger): Promise<void> {
  await base.db.transact(MINTS_TOPIC, async (transaction) => {
    transaction.put(`${ledger.prefix}listed`, true);
    transaction.delete(removedKey(site));
  });
  base.announce(MINTS_TOPIC);
}

/** Its records stay, since counters must never fall. Nothing is removed if `check` throws, or a purse changes meanwhile. */
export async function delist(base: Base, wallets: Listed[], check: () => Promise<unknown>): Promise<void> {
  await base.db.transact(MINTS_TOPIC, async (transaction) => {
    const mark = await markOf(wallets, transaction);
    await check();
    for (const wallet of wallets) transaction.put(removedKey(wallet), mark);
  });
  base.announce(MINTS_TOPIC);
}

export async function recordMove(base: Base, from: string, to: string): Promise<void> {
  await base.db.transact(MINTS_TOPIC, async (transaction) => {
    const moves = await readMoves(transaction);
    const site = siteIn(moves, from);
    const moved = { mint: to, former: [...new Set([...site.former, site.mint])] };
    transaction.put(MOVES_KEY, [...moves.filter((other) => other !== site), moved]);
  });
  base.announce(MINTS_TOPIC);
}

/** Keeps the former URLs of a mint that is new here, so that its old tokens redeem. */
export async function recordArrival(base: Base, site: Site): Promise<void> {
  await base.db.transact(MINTS_TOPIC, async (transaction) => {
    const moves = await readMoves(transaction);
    // Its records start under its present URL, where a wallet may have put some already.
    const former = [site.mint, ...site.former];
    if (former.every((url) => siteIn(moves, url).former.length === 0))
      transaction.put(MOVES_KEY, [...moves, { mint: site.mint, former }]);
  });
}
