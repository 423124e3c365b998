import type { AmountInput } from '../arguments.js';
import type { Exposure, KeyPair, QuoteFormat } from './calls.js';

/** A blinded message with the secret and the blinding factor that open it. */
export interface BlindedOutput<Amount = bigint> {
  amount: Amount;
  id: string;
  B_: string;
  secret: string;
  r: string;
}

export interface BlindSignature {
  amount: AmountInput;
  id: string;
  C_: string;
  dleq?: { e: string; s: string } | null | undefined;
}

export interface Bat {
  id: string;
  secret: string;
  C: string;
  dleq?: { e: string; s: string; r?: string };
}

export interface Proof<Amount = bigint> extends Bat {
  amount: Amount;
  witness?: string;
  /** The sender's ephemeral key, in a lock with blinded keys (NUT-28). */
  p2pk_e?: string;
}

export interface Token<Amount = bigint> {
  mint: string;
  /** Missing only from a cashuA token that does not state it. */
  unit?: string | undefined;
  memo?: string | undefined;
  proofs: Proof<Amount>[];
}

/** What `parse` found. `text` is that item alone, in its usual spelling. */
export type Parsed =
  ParsedToken | ParsedPayment | ParsedRequest | { kind: 'mint'; text: string; mint: string };

export interface ParsedToken {
  kind: 'token';
  text: string;
  mint: string;
  amount: bigint;
  /** Missing only from a cashuA token that does not state it. */
  unit?: string;
  memo?: string;
}

/** Something that a mint pays, over Lightning or on-chain. */
export interface ParsedPayment {
  kind: 'invoice' | 'offer' | 'lightning-address' | 'lnurl' | 'bitcoin-address';
  text: string;
  /** In sat, rounded up: the item's own amount, or else that of the BIP-321 URI around it. */
  amount?: bigint;
  millisats?: bigint;
  /** Of an offer that is not priced in bitcoin. It then has no `amount`. */
  currency?: string;
  /** Signet has the addresses of testnet. */
  network?: 'bitcoin' | 'testnet' | 'signet' | 'regtest';
  description?: string;
  expiresAt?: number;
  /** The other ways to pay that its BIP-321 URI offers, best first. */
  others: (ParsedPayment | ParsedRequest)[];
}

/** A request for ecash (NUT-18 and 26). */
export interface ParsedRequest {
  kind: 'payment-request';
  text: string;
  id?: string;
  /** In `unit`. Without it the payer chooses. */
  amount?: bigint;
  unit?: string;
  /** The amount of the BIP-321 URI around a request that has none. */
  millisats?: bigint;
  description?: string;
  singleUse: boolean;
  /** If it is empty, any mint will do. */
  mints: string[];
  /** Other mints than `mints` will also do. */
  mintsPreferred: boolean;
  /** The payer's mint must offer one of these. `fee` is owed on top from a mint that is not listed. */
  methods: { name: string; fee: bigint }[];
  /** If it is empty, the request is paid in-band. */
  transports: { type: string; target: string; tags: string[][] }[];
  lock?: { kind: string; data: string; tags: string[][] };
  others: (ParsedPayment | ParsedRequest)[];
}

/** For each operation, the most revealing credential that any of its requests can carry. */
export interface Policy {
  mint: Exposure;
  melt: Exposure;
  send: Exposure;
  receive: Exposure;
  restore: Exposure;
  /** Asking whether a sent token has been redeemed. */
  checkState: Exposure;
  /** Obtaining BATs. */
  topUp: Exposure;
}

/** The protocol, without network or storage. Points, scalars and secrets are hex. */
export interface Core {
  /** Validates a BIP-39 mnemonic as people paste it, and returns its 64-byte seed. */
  seedFromMnemonic(mnemonic: string, passphrase?: string): Promise<Uint8Array>;
  /** Secrets derive from `seed` at `counter` and after (NUT-13), or are random without a seed. */
  blind(args: {
    keysetId: string;
    amounts: readonly AmountInput[];
    seed?: Uint8Array | undefined;
    counter?: number | bigint | undefined;
  }): Promise<BlindedOutput[]>;
  /** Verifies every DLEQ proof that is present. `keys` maps amounts to public keys. */
  unblind(args: {
    outputs: readonly BlindedOutput<AmountInput>[];
    signatures: readonly BlindSignature[];
    keys: Record<string, string>;
    requireDleq?: boolean | undefined;
  }): Promise<Proof[]>;
  /** Writes a BAT for the Blind-auth header, without its DLEQ proof. */
  encodeBat(proof: Bat): Promise<string>;
  decodeBat(text: string): Promise<Bat>;
  quoteKey(args: { seed: Uint8Array; counter: number | bigint }): Promise<KeyPair>;
  /** Signs a NUT-20 mint request. `format` is 'v1' by default. */
  signQuote(args: {
    privkey: string;
    quote: string;
    outputs: readonly { amount: AmountInput; B_: string }[];
    format?: QuoteFormat | undefined;
  }): Promise<string>;
  /** The key that the key logins use at this mint. */
  linkingKey(args: { seed: Uint8Array; mint: string }): Promise<KeyPair>;
  /** With `patterns: false`, entries that are regular expressions match nothing. */
  matchEndpoint(args: {
    endpoints: readonly { method: string; path: string }[];
    method: string;
    path: string;
    patterns?: boolean | undefined;
  }): Promise<boolean>;
  encodeToken(token: Token<AmountInput>): Promise<string>;
  /** Finds the one cashuA or cashuB token in a text. Keyset ids come back as the token has them. */
  decodeToken(text: string): Promise<Token>;
  /** Names the one token, way to pay or mint in a text. */
  parse(text: string): Promise<Parsed>;
  close(): Promise<void>;
}
