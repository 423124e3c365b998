// What each hook reads, and what makes it read again.
import { text } from '../arguments.js';
import type { MintAuth } from '../auth/mint-auth.js';
import { NutveilError } from '../errors.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import type { Balances, MintOperation } from '../multi/types.js';
import { normalizeMintUrl } from '../url.js';
import type { Balance, HistoryOptions, Operation } from '../wallet/types.js';
import type { Wallet } from '../wallet/wallet.js';
import type { Source } from './reading.js';
import type { AnyWallet, AuthState } from './types.js';

type Entry = Operation | MintOperation;

// Not by instanceof, which would bundle both classes.
export const isMulti = (owner: object): owner is MultiMintWallet => 'addMint' in Object(owner);

/** Any event will do: a read may have seen a passing balance, whose end is no news to the wallet. */
function inBooks<T>(wallet: AnyWallet, key: string, read: Source<T>['read']): Source<T> {
  const books: { on(event: 'balance' | 'operation', listener: () => void): () => void } = wallet;
  const listen = (changed: () => void) => [books.on('balance', changed), books.on('operation', changed)];
  return { owner: wallet, key, read, listen };
}

export const balanceOf = (wallet: AnyWallet) =>
  inBooks<Balance | Balances>(wallet, 'balance', () => wallet.balance());

export const historyOf = (wallet: AnyWallet, { limit, before }: HistoryOptions) =>
  inBooks<Entry[]>(wallet, `history ${limit} ${before}`, () => wallet.history({ limit, before }));

async function find(wallet: AnyWallet, id: string): Promise<Entry> {
  // The least text that sorts after the id.
  const [entry] = await wallet.history({ limit: 1, before: `${text('The id', id)}\0` });
  if (entry?.id !== id) throw new NutveilError('not-found', 'This wallet has no operation with that id.');
  return entry;
}

export const operationOf = (wallet: AnyWallet, id: string) =>
  inBooks(wallet, `operation ${id}`, () => find(wallet, id));

/** A transfer is followed at the mint that pays, and then at the other. */
async function watch(wallet: AnyWallet, id: string, signal: AbortSignal): Promise<void> {
  if (!isMulti(wallet)) return void (await wallet.watch(id, { signal }));
  const { kind, mint, to, unit } = (await find(wallet, id)) as MintOperation;
  const watchAt = async (url: string) => (await wallet.wallet(url, { unit })).watch(id, { signal });
  if ((await watchAt(mint)).state === 'done' && kind === 'transfer' && to) await watchAt(to);
}

export const watchOf = (wallet: AnyWallet, id: string): Source<void> => ({
  owner: wallet,
  key: `watch ${id}`,
  read: (signal) => watch(wallet, id, signal),
  listen: () => [],
});

function stateOf(auth: MintAuth): AuthState {
  const { status, loggedIn, policy, policyChanged, loginError } = auth;
  return { auth, status, loggedIn, policy, policyChanged, loginError };
}

export function authOf(owner: Wallet | MintAuth): Source<AuthState> {
  const auth = (owner as Partial<Wallet>).auth ?? (owner as MintAuth);
  return {
    owner,
    key: 'auth',
    read: async () => stateOf(auth),
    listen: (changed) => [auth.on('status', changed)],
  };
}

export const authAt = (all: MultiMintWallet, mint: string): Source<AuthState> => ({
  owner: all,
  key: `auth ${mint}`,
  async read() {
    const url = normalizeMintUrl(mint);
    // A mint has one login for all units, and asking for a unit that is not listed would add it.
    const unit = (await all.mints()).find((trusted) => trusted.url === url)?.units[0];
    return stateOf((await all.wallet(url, { unit })).auth);
  },
  // A mint's wallet that opens late, or anew, is heard of only by its balance.
  listen: (changed) => [all.on('auth', changed), all.on('mints', changed), all.on('balance', changed)],
});
