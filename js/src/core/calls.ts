// Code generated from wasm/bridge by internal/tsgen. DO NOT EDIT: run `make generate`.
// biome-ignore-all format: generated
import type { ErrorCode } from '../errors.js';

/** Each call's arguments and result. */
export interface Calls {
  newMnemonic: [NoArgs, string];
  seed: [SeedArgs, Stretched];
  quoteKey: [QuoteKeyArgs, KeyPair];
  findQuoteKey: [FindQuoteKeyArgs, KeySearch];
  signQuote: [SignQuoteArgs, string];
  linkingKey: [LinkingKeyArgs, KeyPair];
  blind: [BlindArgs, Output[]];
  unblind: [UnblindArgs, Proof[]];
  verify: [VerifyArgs, null];
  encodeToken: [EncodeTokenArgs, string];
  decodeToken: [TextArgs, Token];
  acceptToken: [AcceptTokenArgs, Incoming];
  checkMemo: [TextArgs, null];
  parseInfo: [ParseInfoArgs, Info];
  classify: [ClassifyArgs, Refusal];
  checkStateBody: [CheckStateBodyArgs, string];
  parseStates: [ParseStatesArgs, ProofState[]];
  parseKeysets: [ParseKeysetsArgs, KeysetList];
  activeKeyset: [ActiveKeysetArgs, Keyset];
  keysPath: [KeysPathArgs, string];
  parseKeys: [ParseKeysArgs, Keys];
  checkOwner: [CheckOwnerArgs, null];
  checkLimit: [CheckLimitArgs, null];
  quotePath: [QuotePathArgs, string];
  mintQuoteBody: [MintQuoteBodyArgs, string];
  meltQuoteBody: [MeltQuoteBodyArgs, QuoteRequest];
  parseQuote: [ParseQuoteArgs, Quote];
  matchEndpoint: [MatchEndpointArgs, boolean];
  needs: [NeedsArgs, Needs];
  parseAuthKeys: [ParseAuthKeysArgs, AuthKey[]];
  newBatch: [NewBatchArgs, BatchRequest];
  openBatch: [OpenBatchArgs, PooledBat[]];
  importBats: [ImportBatsArgs, PooledBat[]];
  exportBats: [BatsArgs, string];
  encodeBat: [BatArgs, string];
  decodeBat: [TextArgs, Bat];
  batStatesBody: [BatsArgs, string];
  spendBatBody: [BatArgs, string];
  checkBatSpent: [CheckBatSpentArgs, null];
  challengePath: [ChallengePathArgs, string];
  answerChallenge: [AnswerChallengeArgs, ChallengeAnswer];
  parseBearer: [ParseBearerArgs, Bearer];
  permit: [PermitArgs, Permit];
  reviewPolicy: [ReviewPolicyArgs, PolicyReview];
  afterRefusal: [RefusedRequest, Recourse];
  batTrial: [RulesArgs, Trial | null];
  planRefill: [PlanRefillArgs, RefillPlan];
  planQuiet: [TopUp, Quiet];
  pkceChallenge: [TextArgs, string];
  select: [SelectArgs, Selection];
  selectForMelt: [SelectForMeltArgs, Selection];
  planMint: [PlanMintArgs, Plan];
  signMint: [SignMintArgs, Plan];
  planSwap: [PlanSwapArgs, Plan];
  planMelt: [PlanMeltArgs, Plan];
  outdated: [OutdatedArgs, boolean];
  settle: [SettleArgs, Verdict];
  review: [ReviewArgs, Verdict];
  ref: [TextArgs, string];
  restoreBody: [RestoreBodyArgs, string];
  probe: [ProbeArgs, RestoreRequest];
  recover: [RecoverArgs, Recovered];
}

export interface AcceptTokenArgs {
  token: Token;
  terms: Terms;
}

export interface ActiveKeysetArgs {
  keysets: KeysetList;
  unit: string;
  now: number;
}

export interface AnswerChallengeArgs extends Seeded {
  mint: string;
  login: KeyLogin;
  reply: string;
}

/** Attempt is a journalled plan with what is needed to judge the mint's answer to it. */
export interface Attempt {
  plan: Plan;
  inputs: Proof[];
  quote: Quote;
  /** Keys are those of the plan's keyset. */
  keys: Keys;
  requireDleq: boolean;
}

/** Key is an active auth keyset, which has one key. */
export interface AuthKey {
  id: string;
  key: string;
}

/** BAT is a blind auth token: a proof of amount 1 in the mint's auth keyset. */
export interface Bat {
  id: string;
  secret: string;
  C: string;
  dleq?: Dleq;
}

export interface BatArgs {
  bat: Bat;
}

/** Batch is a request for BATs. */
export interface Batch {
  key: AuthKey;
  outputs: Output[];
  body?: string | undefined;
}

/** batchRequest is a Batch that still has its body. */
export interface BatchRequest {
  key: AuthKey;
  outputs: Output[];
  body: string;
}

export interface BatsArgs {
  bats: Bat[];
}

/** Bearer is a token from a key login. ExpiresAt is in Unix seconds, or 0 if the mint did not say. */
export interface Bearer {
  token: string;
  expiresAt: number;
}

export interface BlindArgs {
  keysetId: string;
  amounts: string[];
  seed?: string | undefined;
  counter?: number | undefined;
}

export interface ChallengeAnswer {
  body: string;
  path: string;
}

export interface ChallengePathArgs {
  login: KeyLogin;
}

export interface CheckBatSpentArgs {
  bat: Bat;
  reply: string;
}

export interface CheckLimitArgs {
  limits: Limit[];
  unit: string;
  amount: string;
}

export interface CheckOwnerArgs {
  id: string;
  mint: string;
  owners: Record<string, string>;
}

export interface CheckStateBodyArgs {
  proofs: Pick<Proof, 'secret'>[];
}

export interface ClassifyArgs {
  exchange: Exchange;
}

/** Coin is a proof with the name that it is stored under. */
export interface Coin extends Proof {
  ref: string;
}

/** Consent tells which requests may carry the login. */
export interface Consent {
  /** Rules are those first seen for the mint, or accepted by the app since. */
  rules: Rules;
  /** Withdrawn are the routes that have since gone without the login. The user may have been told so. */
  withdrawn: Endpoint[];
}

/** Dialect tells how a mint applies the protected endpoints that it lists. */
export interface Dialect {
  /** CoversChildren: an entry also protects the paths one segment below it. */
  coversChildren?: boolean;
  /** IgnoresMethod: an entry protects its path for every method. */
  ignoresMethod?: boolean;
}

/** DLEQ shows that a signature was made with the published key (NUT-12). Only a Proof's has R. */
export interface Dleq {
  e: string;
  s: string;
  r?: string;
}

export interface EncodeTokenArgs {
  token: Token;
  keysets?: KeysetList | undefined;
  dleq: boolean;
}

/**
 * Endpoint is one entry of a mint's protected_endpoints. Path is exact, or a prefix that ends in
 * "*", or a regular expression as the earlier text of NUT-21 allowed.
 */
export interface Endpoint {
  method: string;
  path: string;
}

/**
 * Evidence is the mint's replies about an attempt, asked for in this order. Those that do not
 * apply, or that the mint does not serve, are empty.
 */
export interface Evidence {
  quote: string;
  states: string;
  restored: string;
  /** MayHaveRun: a reply to the request was lost. Accepted: the mint answered it with a success. */
  mayHaveRun: boolean;
  accepted: boolean;
  /** OwnReply: Quote is the reply to the payment itself, whose "paid" says that the inputs are spent. */
  ownReply: boolean;
  /** GiveUp settles for the outputs that can be had, where Review would wait for all of them. */
  giveUp: boolean;
}

/** Exchange is a request and the reply that was not a success. */
export interface Exchange {
  /** from the mint's info */
  version: string;
  path: string;
  sentBat: boolean;
  sentBearer: boolean;
  status: number;
  body: string;
}

/** Exposure is what an operation tells the mint about the user. */
export type Exposure = 'open' | 'blind' | 'identified';

/** Features are the optional NUTs that change what a wallet does. */
export interface Features {
  /** NUT-08 */
  change: boolean;
  /** NUT-09 */
  restore: boolean;
  /** NUT-12 */
  dleq: boolean;
  /** NUT-20 */
  lockedQuotes: boolean;
}

export interface FindQuoteKeyArgs extends Seeded {
  pubkey: string;
  counter: number;
  count: number;
}

/** Grant is what a bearer token is good for: an action in one key login, a scope in the other. */
export interface Grant {
  action: string;
  scope: string;
}

export interface ImportBatsArgs {
  text: string;
  authKeys: AuthKey[];
}

/** Incoming is a token that this wallet can redeem. */
export interface Incoming {
  /** Proofs have full keyset ids. */
  proofs: Proof[];
  amount: string;
  /** Fingerprint is the same for every way of writing the token. */
  fingerprint: string;
}

/** Info is the part of /v1/info (NUT-06) that a wallet acts on. */
export interface Info {
  name: string;
  description: string;
  version: string;
  rules: Rules;
  policy: Record<string, Exposure>;
  carriesLogin: boolean;
  discovery: string;
  clientId: string;
  /** IssuesBATs tells that the mint serves NUT-22, and MaxBATs how many BATs one request may ask for. */
  issuesBats: boolean;
  maxBats: number;
  features: Features;
  /** Cached lists the routes whose successful replies the mint repeats (NUT-19). */
  cached: string[];
  minting: Limit[];
  melting: Limit[];
}

/** KeyLogin is one attempt to obtain a bearer token. */
export interface KeyLogin {
  scheme: Scheme;
  clientId: string;
  grant: Grant;
}

export interface KeyPair {
  privkey: string;
  pubkey: string;
}

export interface KeySearch {
  counter: number;
  found: boolean;
}

/** Keys maps each amount of a keyset to its compressed public key, in hex. */
export type Keys = Record<string, string>;

export interface KeysPathArgs {
  id: string;
}

/** Keyset is what a mint lists about one keyset. */
export interface Keyset {
  id: string;
  unit: string;
  active: boolean;
  input_fee_ppk: number;
  final_expiry: number;
}

/** List is all of a mint's keysets, of every unit. */
export type KeysetList = Keyset[];

/** Limit is the range of amounts that a mint takes over bolt11 in one unit. A Max of 0 is no limit. */
export interface Limit {
  unit: string;
  min: string;
  max: string;
}

export interface LinkingKeyArgs extends Seeded {
  mint: string;
}

export interface MatchEndpointArgs {
  endpoints: Endpoint[];
  method: string;
  path: string;
  noPatterns: boolean;
}

/** Matching tells how entries are read. */
export interface Matching extends Dialect {
  /** NoPatterns makes regular expressions match nothing. */
  noPatterns?: boolean;
}

export interface MeltQuoteBodyArgs {
  text: string;
  unit: string;
}

export interface MintQuoteBodyArgs {
  quote: Partial<Quote>;
  description: string;
}

/** Needs are the credentials for one request. */
export interface Needs {
  cat: boolean;
  bat: boolean;
  /** Bearer is set where a key login is required. */
  bearer?: Grant;
}

export interface NeedsArgs {
  rules: Rules;
  method: string;
  path: string;
}

export interface NewBatchArgs {
  authKey: AuthKey;
  count: number;
}

export type NoArgs = object;

/** Occasion is why a RefillTimes is looked at. */
export type Occasion = 'opened' | 'logged-in' | 'refilled' | 'ticked';

export interface OpenBatchArgs {
  batch: Batch;
  reply: string;
}

/** Outcome is what became of a request. */
export type Outcome = 'done' | 'pending' | 'unclear' | 'untouched' | 'collision' | 'spent' | 'taken';

export interface OutdatedArgs {
  plan: Plan;
  terms: Terms;
  proofs: Proof[];
}

/** Output is a blinded message with the secret and the blinding factor that open it. */
export interface Output {
  amount: string;
  id: string;
  B_: string;
  secret: string;
  r: string;
}

export interface ParseAuthKeysArgs {
  reply: string;
  authKeys: AuthKey[];
}

export interface ParseBearerArgs {
  reply: string;
  now: number;
}

export interface ParseInfoArgs {
  reply: string;
  noPatterns: boolean;
}

export interface ParseKeysArgs {
  reply: string;
  keyset: Keyset;
}

export interface ParseKeysetsArgs {
  reply: string;
}

export interface ParseQuoteArgs {
  reply: string;
  quote: Partial<Quote>;
}

export interface ParseStatesArgs {
  reply: string;
  proofs: Pick<Proof, 'secret'>[];
}

/** Permit is what a request needs, and whether it may have it. */
export interface Permit extends Needs {
  /** Forbidden: the mint wants the login here, and the app has not accepted that. */
  forbidden: boolean;
}

export interface PermitArgs extends NeedsArgs {
  consent: Consent;
}

/**
 * Pile counts the proofs of one keyset and amount. Selection sees piles and never proofs, so its
 * cost does not grow with the wallet.
 */
export interface Pile {
  id: string;
  amount: string;
  count: number;
}

/**
 * Plan is a request and all that is needed to read its reply, now or after a crash. It is stored
 * as it is written here, so its JSON is part of the stored format.
 */
export interface Plan {
  path: string;
  /** Body is kept whole, since a mint repeats its reply (NUT-19) only for the very same request. */
  body: string;
  keysetId: string;
  counter: number;
  outputs: Output[];
  /** Hand lists the outputs that are handed over and not kept. */
  hand?: number[];
  inputFee: string;
  format?: QuoteFormat;
}

export interface PlanMeltArgs extends Planning {
  quote: Quote;
  proofs: Proof[];
  change: boolean;
}

export interface PlanMintArgs extends Planning {
  quote: Quote;
}

export interface PlanRefillArgs {
  times?: RefillTimes | undefined;
  supply: Supply;
}

export interface PlanSwapArgs extends Planning {
  proofs: Proof[];
  hand: string[];
}

export interface Planning extends Seeded {
  counter: number;
  terms: Terms;
  piles: Pile[];
}

/** PolicyReview is a Consent that has been held against the mint's present rules. */
export interface PolicyReview {
  consent: Consent;
  /** Changed: some request of a wallet's operations is forbidden. */
  changed: boolean;
}

/** pooledBat is a BAT with the name that it is stored under, and its header, so that sending it needs no call. */
export interface PooledBat {
  ref: string;
  bat: Bat;
  header: string;
}

export interface ProbeArgs extends Seeded {
  keysetId: string;
  counter: number;
  count: number;
}

/** Proof is a piece of ecash: whoever knows it can spend it. */
export interface Proof {
  amount: string;
  id: string;
  secret: string;
  C: string;
  dleq?: Dleq;
  witness?: string;
}

/** ProofState is what a mint knows of a proof (NUT-07). */
export type ProofState = 'UNSPENT' | 'PENDING' | 'SPENT';

/** Purpose is what proofs are selected for. */
export type Purpose = 'send' | 'send-with-fee' | 'melt' | 'melt-no-change';

/** Quiet holds two waits that start at a top-up. */
export interface Quiet {
  /** Hold is how long its BATs may not be used. */
  hold: number;
  /** Telling is how long a blind request could be tied to it. */
  telling: number;
}

/**
 * Quote is a mint quote (NUT-04) or a melt quote (NUT-05). Given to ParseQuote, its set fields are
 * what the reply must repeat.
 */
export interface Quote {
  id: string;
  request: string;
  unit: string;
  amount: string;
  feeReserve: string;
  expiry: number;
  pubkey: string;
  state: QuoteState;
}

/** QuoteFormat selects the message that a NUT-20 signature covers. */
export type QuoteFormat = 'v1' | 'legacy';

export interface QuoteKeyArgs extends Seeded {
  counter: number;
}

export interface QuotePathArgs {
  kind: 'mint' | 'melt';
  id: string;
}

export interface QuoteRequest {
  body: string;
  want: Quote;
}

/** QuoteState is how far a mint or melt quote has come. */
export type QuoteState = 'UNPAID' | 'PENDING' | 'PAID' | 'ISSUED';

/** Recourse is what a refusal calls for. */
export interface Recourse {
  refusal: Refusal;
  /** Suspicion is settled first. If the BATs are dead, the request goes again with a new one. */
  suspicion?: Suspicion;
  /** Remedy comes before the next try. Without one, the refusal stands. */
  remedy?: Remedy;
  wait: number;
}

export interface RecoverArgs {
  outputs: Output[];
  reply: string;
  keys: Keys;
}

export interface Recovered {
  coins: Coin[];
  used: number;
}

/** RefillPlan is the RefillTimes to store, and what to do then. */
export interface RefillPlan {
  times: RefillTimes;
  /** Below, unless it is 0, calls for a refill now if the pool holds fewer BATs than this. */
  below: number;
  /** WakeAt is when to look again, or 0. */
  wakeAt: number;
}

/** RefillTimes holds the times of the next refills. It is stored, so tabs share it and a reload keeps it. */
export interface RefillTimes {
  /** LowAt is when a low pool is refilled, or 0. Urgent tells that it was drawn for a nearly empty one. */
  lowAt: number;
  urgent: boolean;
  /** Failures counts the refills begun since the last that succeeded. */
  failures: number;
  /** LastCallAt is when the pool is topped up ahead of the lapse of the login at LapsesAt, or 0. */
  lastCallAt: number;
  lapsesAt: number;
}

/** Refusal is what an Exchange means. It says what to try next, never what became of any money. */
export interface Refusal {
  code: ErrorCode;
  message: string;
  status: number;
  mintCode?: number;
  detail?: string;
  remedy?: Remedy;
  /** MaybeSignature: the other NUT-20 message may pass. MaybeOutputs: other outputs may pass. */
  maybeSignature?: boolean;
  maybeOutputs?: boolean;
}

/** RefusedRequest is a request that the mint has refused, and what its call has tried so far. */
export interface RefusedRequest {
  exchange: Exchange;
  sentCat: boolean;
  /** MovesMoney: the caller asks what happened before it repeats a request whose refusal is ambiguous. */
  movesMoney: boolean;
  /** RetryAfter is the wait that the reply asks for, or 0. */
  retryAfter: number;
  tried: Remedy[];
  /** DroppedKeyset: this call has already found one keyset of BATs dead. */
  droppedKeyset: boolean;
  chance: number;
}

/** Remedy is what may get a refused request through. */
export type Remedy = 'reload-info' | 'renew-cat' | 'renew-bearer' | 'replace-bat' | 'doubt-bat' | 'wait' | 'repeat';

export interface RestoreBodyArgs {
  outputs: Output[];
}

export interface RestoreRequest {
  body: string;
  outputs: Output[];
}

/** Restricted is a method that a mint serves only after a key login, such as "/quote/bolt11". */
export interface Restricted {
  method: string;
}

export interface ReviewArgs {
  attempt: Partial<Attempt>;
  evidence: Partial<Evidence>;
}

export interface ReviewPolicyArgs extends RulesArgs {
  consent: Consent;
}

/** Rules are the access rules in a mint's info. */
export interface Rules {
  clear: Endpoint[];
  blind: Endpoint[];
  restricted: Restricted[];
  matching: Matching;
}

export interface RulesArgs {
  rules: Rules;
}

/** Scheme is one of the two proposed key logins. */
export type Scheme = 'linking-key' | 'schnorr-oauth';

export interface SeedArgs {
  mnemonic: string;
  passphrase: string;
}

/** seeded is embedded in the arguments of a call that cannot do without a seed. */
export interface Seeded {
  seed: string;
}

export interface SelectArgs extends Selecting {
  amount: string;
  purpose: Purpose;
}

export interface SelectForMeltArgs extends Selecting {
  quote: Quote;
  change: boolean;
}

export interface Selecting {
  piles: Pile[];
  terms: Terms;
  now: number;
}

/** Selection is which proofs to take, and whether they must be swapped first. */
export interface Selection {
  take: Pile[];
  /** Hand is the amounts to swap for, beside change. It is empty when Take serves as it is. */
  hand: string[];
  /** Amount is the value handed over, and Fee the cost of the swap. */
  amount: string;
  fee: string;
  /** NextFee is what spending the proofs handed over will cost. */
  nextFee: string;
  /** MaxFee is, for a payment, the most that it can cost beyond the quote's amount. */
  maxFee: string;
}

export interface SettleArgs {
  attempt: Partial<Attempt>;
  reply: string;
}

export interface SignMintArgs extends Seeded {
  plan: Plan;
  quote: Quote;
  keyCounter: number;
  format: QuoteFormat;
}

export interface SignQuoteArgs {
  privkey: string;
  id: string;
  outputs: Pick<Output, 'amount' | 'B_'>[];
  format: QuoteFormat;
}

/** Signature is a mint's blind signature on an Output. */
export interface Signature {
  amount: string;
  id: string;
  C_: string;
  dleq?: Dleq | null | undefined;
}

/** Span is a range of waits. */
export interface Span {
  least: number;
  most: number;
}

/** stretched is a mnemonic in its normal form, and its seed in hex. */
export interface Stretched {
  mnemonic: string;
  seed: string;
}

/** Supply is the state of the pool and of the login that feeds it. */
export interface Supply {
  occasion: Occasion;
  now: number;
  count: number;
  target: number;
  /** Identified: a top-up names the user. */
  identified: boolean;
  /** LapsesAt is when the login ends unless it is used, or 0 if that is unknown. */
  lapsesAt: number;
  /** Delay is the app's own range for the wait before a refill. */
  delay?: Span | null | undefined;
  chance: number;
  lastCallChance: number;
}

/**
 * Suspicion tells when all BATs of the refused one's keyset are to be taken for dead. A mint may go
 * on honouring a keyset that it has retired, so that alone never suffices.
 */
export type Suspicion = 'if-retired' | 'if-trial-fails';

/** Terms are a mint's keysets, with the id and keys of the one that signs new outputs in Unit. */
export interface Terms {
  unit: string;
  keysets: KeysetList;
  active: string;
  keys: Keys;
}

export interface TextArgs {
  text: string;
}

/** Token is ecash of one mint and unit. Unit is empty when a cashuA token does not state it. */
export interface Token {
  mint: string;
  unit?: string;
  memo?: string;
  proofs: Proof[];
}

/** TopUp describes a top-up that is about to be made. */
export interface TopUp {
  /** Identified: it names the user. */
  identified: boolean;
  /** Unrelated: its time was drawn by PlanRefill and the pool still has BATs, so no request is waiting for it. */
  unrelated: boolean;
  /** Separation is the app's range for the wait of new BATs. */
  separation?: Span | null | undefined;
  chance: number;
}

/**
 * Trial is a POST that tests a BAT. Its body is no request, so the mint does nothing, and a mint that
 * calls every failure a bad BAT still calls this one malformed if the BAT is good.
 */
export interface Trial {
  path: string;
  body: string;
}

export interface UnblindArgs {
  outputs: Output[];
  signatures: Signature[];
  keys: Keys;
  requireDleq: boolean;
}

/** Verdict is an Outcome and what to store for it. */
export interface Verdict {
  outcome: Outcome;
  keep: Coin[];
  hand: Coin[];
  /** Spent lists the inputs that the mint says are spent, for the outcome Spent. */
  spent: number[];
  /** Fee is all that the request cost, for the outcome Done. */
  fee: string;
  preimage?: string;
  /**
   * MaybeMoreChange: a payment cost more than its input fee, which a signature missing from the
   * reply would also explain. Review tells, given the reply and a restore of the outputs.
   */
  maybeMoreChange?: boolean;
}

export interface VerifyArgs {
  proofs: Proof[];
  keysById: Record<string, Keys>;
  requireDleq: boolean;
}
