import type { AmountInput, CallOptions } from '../arguments.js';
import type { AuthStatus } from '../auth/events.js';
import type { AuthOptions } from '../auth/options.js';
import type { ErrorCode } from '../errors.js';
import type {
  Balance,
  MeltQuoteOptions,
  Operation,
  Restored,
  RestoreProgress,
  WalletOptions,
} from '../wallet/types.js';

export interface MultiMintOptions extends Omit<WalletOptions, 'mint' | 'auth'> {
  /** The same for all mints, or a function of each one's URL. */
  auth?: AuthOptions | ((mint: string) => AuthOptions | undefined) | undefined;
}

export interface UnitOptions {
  /** By default that of `open`, which is 'sat' by default. */
  unit?: string | undefined;
}

export interface TrustedMint {
  url: string;
  units: string[];
  /** The mint's own text: never insert it as HTML. */
  name: string;
}

/** One mint in one unit. */
export interface Place {
  mint: string;
  unit: string;
}

/** By unit: the sum, and each mint's part of it by URL. */
export type Balances = Record<string, Balance & { mints: Record<string, Balance> }>;

/** A transfer is one entry. Its `mint` is the one that pays, and `to` the other. */
export interface MintOperation extends Omit<Operation, 'kind'>, Place {
  kind: Operation['kind'] | 'transfer';
}

export interface TransferOptions extends CallOptions, UnitOptions {
  from: string;
  to: string;
  /** What arrives. Fees come on top. */
  amount: AmountInput;
  /** If the fees could be more, nothing is moved. */
  maxFee?: AmountInput | undefined;
}

export interface PreviewPayOptions extends MeltQuoteOptions, UnitOptions {}

/** What one mint pays. */
export interface PayLeg {
  mint: string;
  amount: bigint;
  maxFee: bigint;
  /** Its requests carry the login. */
  identified: boolean;
}

export interface PayPreview {
  unit: string;
  amount: bigint;
  /** The most that all of it can cost, transfers included. */
  maxFee: bigint;
  /** Some mint learns who pays. */
  identified: boolean;
  /** One, or several that pay together (NUT-15). */
  parts: PayLeg[];
  /** What `pay` would move first. */
  transfers: (PayLeg & { to: string })[];
  expiresAt: number | undefined;
  /** For `pay`, which reads only this. */
  plan: string;
}

export interface Payment {
  /** 'pending' while Lightning takes its time, or until the payee of a request redeems its token. */
  state: 'done' | 'pending';
  amount: bigint;
  /** So far, and without that of transfers. */
  fee: bigint;
  preimage: string | undefined;
  /** The token that pays a request. If that names no transport, hand it over. */
  token: string | undefined;
  parts: MintOperation[];
}

export interface MultiRestoreOptions extends CallOptions {
  gap?: number | undefined;
  onProgress?: ((progress: RestoreProgress & Place) => void) | undefined;
}

/** What a restore has added at one mint. With `error`, it has not finished there, and the next goes on. */
export interface RestoredAt extends Restored, Place {
  error: { code: ErrorCode; message: string } | undefined;
}

/** Each reaches every tab. */
export interface MultiMintEvents {
  balance: Balances;
  operation: MintOperation;
  auth: { mint: string; status: AuthStatus };
  mints: TrustedMint[];
}
