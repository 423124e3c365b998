// Sorts another wallet's ecash by the mint that it is to be redeemed at.
import type { Base } from '../base.js';
import type * as Go from '../core/calls.js';
import { NutveilError } from '../errors.js';
import { type Listed, readList, unknownMint } from '../multi/mint-list.js';
import type { Place } from '../multi/types.js';
import type { Contents } from './file.js';
import type { Locate } from './plan.js';
import { recordsOf, valuesOf } from './records.js';

/** Proofs to sweep at one place, or to report as left there if `error` is set or they are `reserved`. */
export interface Lot extends Place, Go.StepSweep {
  reserved?: boolean;
  error?: NutveilError;
}

const NOWHERE = { mint: '', unit: '' };
const MEMO = 'From a cashu.me backup';

export function lotsOfBackup(base: Base, contents: Contents, locate: Locate): Lot[] {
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

export async function lotsOfCashuMe(base: Base, json: string, locate: Locate): Promise<Lot[]> {
  const { proofs, reserved, tokens, keys, keysets, unread } = await base.core.call('readCashuMe', {
    text: json,
  });
  const { listed } = await readList(base);
  const claims = grouped([...keysets, ...(await claimsOf(listed))], ({ id }) => id);
  const at = (mint: string, unit: string | undefined) => {
    const place = { mint: mint.slice(0, 200), unit: unit?.toLowerCase() || 'sat' };
    try {
      return { ...place, mint: locate(mint) };
    } catch (error) {
      return { ...place, error: error as NutveilError };
    }
  };
  const placeOf = (id: string) => {
    const places = (claims.get(id) ?? []).map(({ mint, unit }) => at(mint, unit));
    const mints = [...new Set(places.map(({ mint }) => mint))];
    // A mint can list another's keyset, and would steal the proofs that it was shown.
    if (mints.length > 1) return { ...NOWHERE, error: contested(id, mints) };
    return places[0] ?? { ...NOWHERE, error: unclaimed(id) };
  };
  const byKeyset = (all: Go.Proof[]) =>
    [...grouped(all, ({ id }) => id)].map(([id, some]) => ({ ...placeOf(id), proofs: some, memo: MEMO }));
  const urls = new Set([...keysets, ...listed].map(({ mint }) => mint));
  const trusted = new Set([...urls].map((url) => at(url, undefined).mint));
  // cashu.me keeps any token that a stranger sends over Nostr, and asks before it trusts the mint.
  const waiting = ({ mint, unit, proofs, memo = MEMO }: (typeof tokens)[number]): Lot => {
    const place = at(mint, unit);
    return {
      ...(!trusted.has(place.mint) && { error: unknownMint(place.mint) }),
      ...place,
      proofs,
      memo,
      keys,
    };
  };
  const error = new NutveilError(
    'invalid-token',
    `${unread} of the tokens that waited to be received cannot be read.`,
  );
  return [
    ...byKeyset(proofs),
    ...byKeyset(reserved).map((lot) => ({ ...lot, reserved: true })),
    ...tokens.map(waiting),
    ...(unread > 0 ? [{ ...NOWHERE, proofs: [], error }] : []),
  ];
}

async function claimsOf(listed: Listed[]): Promise<Go.CashuMeClaim[]> {
  const claims = listed.map(async ({ mint, ledger }) =>
    ((await ledger.terms())?.keysets ?? []).map(({ id, unit }) => ({ id, unit, mint })),
  );
  return (await Promise.all(claims)).flat();
}

const shown = (text: string) => JSON.stringify(text.slice(0, 200));

const contested = (id: string, mints: string[]) =>
  new NutveilError(
    'keyset-collision',
    `Both ${mints.slice(0, 2).map(shown).join(' and ')} list the keyset ${shown(id)}. If they are one mint, give its present URL in the option moved.`,
  );

const unclaimed = (id: string) =>
  new NutveilError(
    'unknown-keyset',
    `No mint in the file or in this wallet lists the keyset ${shown(id)}. Add its mint, and import again.`,
  );

export function grouped<T>(items: Iterable<T>, nameOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = nameOf(item);
    if (!groups.get(name)?.push(item)) groups.set(name, [item]);
  }
  return groups;
}
