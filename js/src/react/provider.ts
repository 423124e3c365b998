import {
  createContext,
  createElement,
  type ReactElement,
  useContext,
  useEffect,
  useInsertionEffect,
  useState,
  useSyncExternalStore,
} from 'react';
import { invalidArgument } from '../arguments.js';
import { Keeper } from './keeper.js';
import type { AnyWallet, WalletProviderProps, WalletState } from './types.js';

const KeeperContext = /* @__PURE__ */ createContext<Keeper | undefined>(undefined);

/** Keeps one wallet open while it is mounted, and none on a server. For another wallet, give it another `key`. */
export function WalletProvider({ open, children }: WalletProviderProps): ReactElement {
  const [, update] = useState();
  // What an updater throws goes to the nearest error boundary.
  const throwToApp = (error: unknown) =>
    update(() => {
      throw error;
    });
  const [keeper] = useState(() => new Keeper(open, throwToApp));
  // Before any child's effect, which may call `reopen`.
  useInsertionEffect(() => {
    keeper.open = open;
  });
  useEffect(() => keeper.hold(), [keeper]);
  return createElement(KeeperContext.Provider, { value: keeper }, children);
}

/** The provider's wallet. Pass `Wallet` or `MultiMintWallet` to have it checked and typed as that. */
export function useWallet<W extends AnyWallet = AnyWallet>(kind?: { prototype: W }): WalletState<W> {
  const keeper = useContext(KeeperContext);
  if (!keeper) throw invalidArgument('useWallet needs a WalletProvider above it.');
  const state = useSyncExternalStore(keeper.subscribe, keeper.snapshot, keeper.serverSnapshot);
  if (kind && state.wallet && Object.getPrototypeOf(state.wallet) !== kind.prototype)
    throw invalidArgument('The WalletProvider has opened another kind of wallet than useWallet was given.');
  return state as WalletState<W>;
}
