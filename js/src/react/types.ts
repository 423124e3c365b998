import type { ReactNode } from 'react';
import type { AuthStatus } from '../auth/events.js';
import type { MintAuth } from '../auth/mint-auth.js';
import type { Policy } from '../core/types.js';
import type { NutveilError } from '../errors.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import type { WalletOptions } from '../wallet/types.js';
import type { Wallet } from '../wallet/wallet.js';

export type AnyWallet = Wallet | MultiMintWallet;

/** What `reopen` hands to `open`. */
export type WalletSecrets = Pick<WalletOptions, 'password' | 'mnemonic' | 'passphrase'>;

export interface WalletProviderProps {
  /** Opens a new wallet, which the provider closes. It runs on mounting and on `reopen`, not when it changes. */
  open: (secrets: WalletSecrets) => Promise<AnyWallet>;
  children?: ReactNode;
}

/** 'failed' also follows 'open', once the wallet has been closed. */
export type WalletState<W extends AnyWallet = AnyWallet> = (
  | { status: 'opening'; wallet: undefined; error: undefined }
  | { status: 'open'; wallet: W; error: undefined }
  | { status: 'failed'; wallet: undefined; error: NutveilError }
) & {
  /** Closes the wallet, if there is one, and calls `open` again. The provider does not keep the secrets. */
  reopen: (secrets?: WalletSecrets) => void;
};

/** Both are undefined until the first read ends. After a failure, `data` is what was read last. */
export interface Reading<T> {
  data: T | undefined;
  error: NutveilError | undefined;
}

export interface AuthState {
  /** For `login`, `logout` and `acceptPolicy`. */
  auth: MintAuth;
  status: AuthStatus;
  loggedIn: boolean;
  policy: Policy;
  policyChanged: boolean;
  loginError: NutveilError | undefined;
}

export interface UseOperationOptions {
  /** Runs `watch` while the component is mounted. The mint can tie its prompt questions to the request before. */
  watch?: boolean | undefined;
}
