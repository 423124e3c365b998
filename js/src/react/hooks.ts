// Each takes any open wallet, from a provider or not, or undefined while there is none.
import { useMemo, useState } from 'react';
import { invalidArgument } from '../arguments.js';
import type { MintAuth } from '../auth/mint-auth.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import type { HistoryOptions } from '../wallet/types.js';
import type { Wallet } from '../wallet/wallet.js';
import { useReading } from './reading.js';
import { carriedOver } from './same.js';
import { authAt, authOf, balanceOf, historyOf, isMulti, operationOf, watchOf } from './sources.js';
import type { AnyWallet, AuthState, Reading, UseOperationOptions } from './types.js';

/** `wallet.balance()`, kept up to date. */
export function useBalance<W extends AnyWallet>(
  wallet: W | undefined,
): Reading<Awaited<ReturnType<W['balance']>>>;
export function useBalance(wallet: AnyWallet | undefined): Reading<unknown> {
  return useReading(wallet ? balanceOf(wallet) : undefined);
}

/** `wallet.history(options)`, kept up to date. After a change of `limit`, the old list stays until the new one is read. */
export function useHistory<W extends AnyWallet>(
  wallet: W | undefined,
  options?: HistoryOptions,
): Reading<Awaited<ReturnType<W['history']>>>;
export function useHistory(wallet: AnyWallet | undefined, options: HistoryOptions = {}): Reading<unknown> {
  const { before } = options;
  const reading = useReading(wallet ? historyOf(wallet, options) : undefined);
  const [last, setLast] = useState({ wallet, before, reading, shown: reading });
  const isSameList = last.wallet === wallet && Object.is(last.before, before);
  if (isSameList && last.reading === reading) return last.shown;
  const shown = isSameList ? carriedOver(last.shown, reading) : reading;
  setLast({ wallet, before, reading, shown });
  return shown;
}

/** One entry of the history, kept up to date. Without `watch` it asks the mint nothing. */
export function useOperation<W extends AnyWallet>(
  wallet: W | undefined,
  id: string | undefined,
  options?: UseOperationOptions,
): Reading<Awaited<ReturnType<W['history']>>[number]>;
export function useOperation(
  wallet: AnyWallet | undefined,
  id: string | undefined,
  { watch }: UseOperationOptions = {},
): Reading<unknown> {
  const reading = useReading(wallet && id !== undefined ? operationOf(wallet, id) : undefined);
  const entry = reading.data;
  const isWatched = watch && wallet && entry?.state === 'pending';
  const { error } = useReading(isWatched ? watchOf(wallet, entry.id) : undefined);
  return useMemo(() => (error && !reading.error ? { ...reading, error } : reading), [reading, error]);
}

/** The login at a wallet's mint, kept up to date. */
export function useAuth(wallet: Wallet | MintAuth | undefined): Reading<AuthState>;
/** The login at one of the trusted mints. */
export function useAuth(wallet: MultiMintWallet | undefined, mint: string | undefined): Reading<AuthState>;
export function useAuth(wallet: AnyWallet | MintAuth | undefined, ...mints: (string | undefined)[]) {
  const sourceOf = (owner: AnyWallet | MintAuth) => {
    if (!isMulti(owner)) return authOf(owner);
    if (mints.length === 0) throw invalidArgument("With a MultiMintWallet, useAuth also takes a mint's URL.");
    return mints[0] === undefined ? undefined : authAt(owner, mints[0]);
  };
  return useReading(wallet ? sourceOf(wallet) : undefined);
}
