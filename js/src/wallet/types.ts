import type { AmountInput, CallOptions } from '../arguments.js';
import type { AuthStatus } from '../auth/events.js';
import type { AuthOptions } from '../auth/options.js';
import type { OpenOptions } from '../context.js';
import type { ErrorCode } from '../errors.js';

export interface WalletOptions extends OpenOptions {
  /** 'sat' by default. Any unit that the mint has a keyset for. */
  unit?: string | undefined;
  /** By default the stored one, or a new one. One database holds one mnemonic. */
  mnemonic?: string | undefined;
  /** The BIP-39 passphrase. */
  passphrase?: string | undefined;
  auth?: AuthOptions | undefined;
  /** `false` leaves unfinished operations and sent tokens alone until `resume` is called. */
  background?: boolean | undefined;
  /** Lets `mint` and `watch` listen on a WebSocket (NUT-17) where that needs no credential. Browsers send cookies with it. */
  sockets?: boolean | undefined;
  /** Further ways to deliver the payment of a request, such as that of `nutveil/nostr`. */
  transports?: readonly Transport[] | undefined;
}

/** Delivers payments to the requests that name its `type`. */
export interface Transport {
  type: string;
  /** Resolves once the payload is on its way for sure. It may be called again with the same one. */
  deliver(parcel: { target: string; tags: string[][]; payload: string; signal: AbortSignal }): Promise<void>;
}

export type PaymentMethod = 'bolt11' | 'bolt12' | 'onchain';

export interface Balance {
  available: bigint;
  /** The wallet's own ecash that unfinished operations hold, and tokens accepted offline. Tokens that were sent are not part of it. */
  pending: bigint;
  /** Ecash of keysets that have expired or are no longer listed. It is never sent. Set only if there is any. */
  expired?: bigint;
}

/** One entry of the history. */
export interface Operation {
  id: string;
  kind: 'mint' | 'send' | 'receive' | 'melt' | 'reclaim' | 'restore';
  /** A send is 'pending' until its token is redeemed ('done') or taken back ('reclaimed'). */
  state: 'pending' | 'done' | 'failed' | 'reclaimed';
  /** Set while pending. */
  waitingFor: 'payment' | 'redemption' | 'lightning' | 'login' | 'mint' | undefined;
  /** What the wallet gains, after `fee`; or for a send and a melt what it hands over, besides `fee`. */
  amount: bigint;
  /** Input fees and Lightning fees that this wallet has paid for it. */
  fee: bigint;
  /** Milliseconds since 1970. */
  createdAt: number;
  memo: string | undefined;
  /** A sent token until it is redeemed, or a received one until it is safely in the wallet. */
  token: string | undefined;
  quoteId: string | undefined;
  /** The invoice, offer or address. */
  request: string | undefined;
  /** Of a Lightning payment, or of a sent hash lock that was opened. */
  preimage: string | undefined;
  /** Set only on a 'restore' that gains nothing, but moves this much out of a keyset that will expire. */
  renewed?: bigint;
  /** Set only for 'bolt12' and 'onchain'. */
  method?: PaymentMethod;
  /** Of an on-chain payment that has been broadcast: `txid:vout`. */
  outpoint?: string;
  /** The other mint of a transfer: `to` on its melt, and `from` on its mint. */
  to?: string;
  from?: string;
  /** The same on each melt of one payment in parts. */
  partOf?: string;
  /** The id of the payment request that it pays or settles. */
  requestId?: string;
  /** Set while the payee of that request does not have the token. */
  undelivered?: boolean;
  /** Why it failed, or what last held it up. */
  error: { code: ErrorCode; message: string } | undefined;
}

export interface Sent extends Operation {
  token: string;
}

export interface MintQuoteOptions extends CallOptions {
  description?: string | undefined;
  /** 'bolt11' by default. An offer or an address can be paid many times. */
  method?: PaymentMethod | undefined;
}

export interface MintQuote {
  id: string;
  /** The invoice, offer or address to pay. */
  request: string;
  /** 0 if the payer chooses. */
  amount: bigint;
  /** For an address, if the mint has one: each smaller deposit is lost. */
  minDeposit?: bigint;
  /** Milliseconds since 1970, by this device's clock. */
  expiresAt: number | undefined;
  /** False only if the mint lacks NUT-20. Anyone who learns the id of such a quote can mint it. */
  locked: boolean;
  /** Its entry in the history. */
  operationId: string;
}

export interface MeltQuoteOptions extends CallOptions {
  /** For a text that names none. */
  amount?: AmountInput | undefined;
  /** On-chain: within how many blocks it should confirm, 6 by default. */
  blocks?: number | undefined;
}

export interface MeltQuote {
  id: string;
  request: string;
  amount: bigint;
  /** The most that Lightning may cost. The rest comes back. `previewMelt` adds the mint's input fees. */
  feeReserve: bigint;
  expiresAt: number | undefined;
  /** Set only for 'bolt12' and 'onchain'. */
  method?: PaymentMethod;
  /** On-chain: all that the mint offers. For another, make a new quote with `blocks`. */
  speeds?: { blocks: number; feeReserve: bigint }[];
}

export interface MeltPreview {
  amount: bigint;
  /** The fee reserve and the mint's input fees together. */
  maxFee: bigint;
}

export interface SendOptions extends CallOptions {
  memo?: string | undefined;
  /** Adds the fee that the receiver will pay, so that the whole amount arrives. */
  includeFee?: boolean | undefined;
  /** `false` leaves out the DLEQ proofs: less than half the length, but it cannot be verified offline. */
  dleq?: boolean | undefined;
  lock?: Lock | undefined;
}

/** Who can spend a token. Keys are compressed or x-only hex, or npubs. It needs `to`, `hash` or both. */
export interface Lock {
  to?: string | readonly string[] | undefined;
  /** How many of `to` must sign, 1 by default. */
  required?: number | undefined;
  /** The SHA-256, in hex, of a preimage of 32 bytes that the receiver must show. */
  hash?: string | undefined;
  /** After this time, on the mint's clock, `refund` can spend it too. Without it the lock is for ever. */
  until?: number | Date | undefined;
  /** Any one of these keys. By default a key of this wallet, so that `reclaim` works. */
  refund?: string | readonly string[] | undefined;
  /** Hides the keys from the mint (NUT-28). The receiver then needs the private key itself, not a signer. */
  blind?: boolean | undefined;
  /** Signatures cover the whole request, outputs too (SIG_ALL). */
  signAll?: boolean | undefined;
}

/** A key that is kept elsewhere. */
export interface Signer {
  pubkey: string;
  /** Returns the BIP-340 signature, in hex, of these 32 bytes as they are. */
  sign(digestHex: string): string | Promise<string>;
}

/** What opens a locked token, besides the wallet's own keys. No key is stored. */
export interface UnlockOptions extends CallOptions {
  /** Private keys, in hex or as nsecs. */
  keys?: string | readonly string[] | undefined;
  signers?: Signer | readonly Signer[] | undefined;
  preimage?: string | undefined;
}

export interface ReceiveOptions extends UnlockOptions {
  offline?: boolean | undefined;
}

/** The lock that all proofs of a token have. */
export interface TokenLock {
  /** Compressed keys in hex. A blinded one that differs between the proofs is ''. */
  to: string[];
  required: number;
  hash: string | undefined;
  until: number | undefined;
  /** If there is none, anyone can spend the token after `until`. */
  refund: string[];
  refundRequired: number;
  blind: boolean;
  signAll: boolean;
  /** The proofs differ, or some mint may not read their lock as one. The other fields are then empty. */
  mixed: boolean;
}

export interface Inspection {
  mint: string;
  unit: string | undefined;
  /** Before the mint's fee. */
  amount: bigint;
  memo: string | undefined;
  lock: TokenLock | undefined;
  /** Its DLEQ proofs show that the mint signed it. They do not show that it is unspent. */
  verified: boolean;
  /** `receive` with the same options would get as far as asking the mint. If not, `error` says why. */
  redeemable: boolean;
  error: { code: ErrorCode; message: string } | undefined;
}

export interface SendPreview {
  /** The value of the token. */
  amount: bigint;
  /** What the sender pays besides. */
  fee: bigint;
  /** What the receiver will pay out of `amount`. */
  receiverFee: bigint;
  /** The proofs match exactly, so the send needs no network and no BAT. */
  offline: boolean;
}

export interface MintOptions extends CallOptions {
  /** Called after each look. */
  onProgress?: ((operation: Operation) => void) | undefined;
}

export interface PaymentRequestOptions {
  /** What must arrive, after the mint's fee. Without it the payer chooses. */
  amount?: AmountInput | undefined;
  description?: string | undefined;
  /** `true` locks the payment to a fresh key of this wallet, so that it can be taken offline. */
  lock?: boolean | Lock | undefined;
  /** A URL to POST to, or other ways, best first. Without one the payer hands the token over. */
  transport?: RequestTransport | readonly RequestTransport[] | undefined;
  /** `true` by default. */
  singleUse?: boolean | undefined;
}

export type RequestTransport = string | URL | { type: string; target: string; tags?: string[][] | undefined };

export interface CreatedRequest {
  id: string;
  /** creqA…, which every wallet that knows requests reads. */
  request: string;
  /** CREQB1…, which makes a smaller QR code (NUT-26). It is missing for other transports than POST and Nostr. */
  compact?: string;
}

export interface PayRequestOptions extends CallOptions {
  /** For a request that names none. */
  amount?: AmountInput | undefined;
  memo?: string | undefined;
}

export interface SettleOptions extends ReceiveOptions {
  /** The request's id. A delivered payment names it, and a bare token does not. */
  id?: string | undefined;
}

export interface FetchPaidOptions {
  /** The most that the server may ask. The mint's fees come on top. */
  maxAmount: AmountInput;
}

export interface RecoverQuoteOptions extends MintOptions {
  method?: PaymentMethod | undefined;
  /** How many quote keys to try beyond the last one used here, 100,000 by default. */
  gap?: number | undefined;
}

export interface RestoreOptions extends CallOptions {
  /** How many unused counters in a row end the search of a keyset, 1,000 by default. */
  gap?: number | undefined;
  onProgress?: ((progress: RestoreProgress) => void) | undefined;
}

/** What a restore has added to the balance. */
export interface Restored extends Balance {
  /** The retired keysets that could not be searched, and why. Set only if there are any. */
  skipped?: { keysetId: string; error: { code: ErrorCode; message: string } }[];
}

export interface RestoreProgress extends Restored {
  keysetId: string;
  /** How many counters of that keyset have been searched. */
  counter: number;
  /** An estimate from 0 to 1 that never falls. */
  fraction: number;
}

export interface HistoryOptions {
  /** All entries by default. */
  limit?: number | undefined;
  /** Only entries older than the one with this id. */
  before?: string | undefined;
}

/** Each reaches every tab that has the wallet open. */
export interface WalletEvents {
  balance: Balance;
  operation: Operation;
  auth: AuthStatus;
}
