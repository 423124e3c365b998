// Code generated from wasm/bridge by scripts/tsgen. DO NOT EDIT: run `make generate`.
// biome-ignore-all format: generated
import type { ErrorCode } from '../errors.js';

/** Each call's arguments and result. */
export interface Calls {
  newMnemonic: [NoArgs, string];
  seed: [SeedArgs, Stretched];
  nostrKeys: [Seeded, NostrSecrets];
  quoteKey: [QuoteKeyArgs, KeyPair];
  signQuote: [SignQuoteArgs, string];
  linkingKey: [LinkingKeyArgs, KeyPair];
  blind: [BlindArgs, Output[]];
  unblind: [UnblindArgs, Proof[]];
  encodeToken: [EncodeTokenArgs, string];
  decodeToken: [TextArgs, Token];
  parse: [TextArgs, PastedItem];
  readCashuMe: [TextArgs, CashuMeBackup];
  parseInfo: [ParseInfoArgs, Info];
  classify: [ClassifyArgs, Refusal];
  parseStates: [ParseStatesArgs, ProofState[]];
  matchEndpoint: [MatchEndpointArgs, boolean];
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
  step: [StepArgs, StepOutput];
  deriveAhead: [DeriveAheadArgs, null];
  prepareKeys: [PrepareKeysArgs, null];
  decodePayment: [TextArgs, CreqPayload];
  ref: [TextArgs, string];
}

/** Ability is something that a mint offers in one unit, beyond minting and melting whole bolt11 invoices. */
export interface Ability extends Limit {
  /** Kind is "mint" or "melt", "amountless" (NUT-23), "part" (NUT-15), "batch" (NUT-29) or "socket" (NUT-17). */
  kind: string;
  /** Method is a payment method, or a socket's kind of subscription. */
  method: string;
}

export interface AnswerChallengeArgs extends Seeded {
  mint: string;
  login: KeyLogin;
  reply: string;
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

/** Backup is what a file holds of value. A proof names no mint, but only a keyset. */
export interface CashuMeBackup {
  proofs: Proof[];
  /** Reserved are in tokens that were sent, or in payments. */
  reserved: Proof[];
  /** Tokens were kept to be received later. Keys may open them. */
  tokens: Token[];
  keys: string[];
  keysets: CashuMeClaim[];
  /** Unread counts the waiting tokens that cannot be decoded. */
  unread: number;
}

/** Claim says that a mint has listed a keyset. */
export interface CashuMeClaim {
  id: string;
  mint: string;
  unit: string;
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

/** Lock is the NUT-10 condition that the ecash must have. An unknown kind in a creqb1 is its number. */
export interface CreqLock {
  kind: string;
  data: string;
  tags?: string[][];
}

/** Method is a way to melt that the payer's mint must offer. Fee is owed on top from a mint that is not listed. */
export interface CreqMethod {
  name: string;
  fee?: string;
}

/** Payload is what a payer sends over a transport. ID is that of the request. */
export interface CreqPayload {
  id?: string;
  token: Token;
}

/** Request asks for ecash. Amount is 0 if the payer chooses it. Without Transports it is paid in-band. */
export interface CreqRequest {
  id?: string;
  amount?: string;
  unit?: string;
  singleUse?: boolean;
  mints?: string[];
  /** MintsPreferred allows other mints than Mints. */
  mintsPreferred?: boolean;
  methods?: CreqMethod[];
  description?: string;
  transports?: CreqTransport[];
  lock?: CreqLock;
}

/** Transport is a way to deliver the payment. An unknown type in a creqb1 is its number, with Target in hex. */
export interface CreqTransport {
  type: string;
  target: string;
  tags?: string[][];
}

export interface DeriveAheadArgs extends Seeded {
  run: StepRun;
}

/** Dialect tells how a mint applies the protected endpoints that it lists. */
export interface Dialect {
  /** CoversChildren: an entry also protects the paths one segment below it. */
  coversChildren?: boolean;
  /** IgnoresMethod: an entry protects its path for every method. */
  ignoresMethod?: boolean;
}

/** Digest is what a witness signs, in hex. */
export type Digest = string;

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

/** Excess tells which of a mint's bounds a request went beyond. */
export interface Excess {
  inputs: boolean;
  outputs: boolean;
  /** Most is the bound, or 0 if the mint did not name it. */
  most: number;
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

/** Grant is what a bearer token is good for: an action in one key login, a scope in the other. */
export interface Grant {
  action: string;
  scope: string;
}

export interface ImportBatsArgs {
  text: string;
  authKeys: AuthKey[];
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
  /** Locks lists the spending conditions that it enforces: "P2PK" and "HTLC". */
  locks?: string[];
  /** Abilities are the further payment methods, and the NUTs around them. */
  abilities?: Ability[];
  /** Cached lists the routes whose successful replies the mint repeats (NUT-19). */
  cached: string[];
  minting: Limit[];
  melting: Limit[];
  /** NoMinting and NoMelting list the units in which the mint has switched bolt11 off. "*" is all. */
  noMinting?: string[];
  noMelting?: string[];
  /** MaxItems is the most inputs or outputs of one request, or 0 if the mint does not say. */
  maxItems?: number;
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

/** Keys maps each amount of a keyset to its compressed public key, in hex. */
export type Keys = Record<string, string>;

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

/** Means are what a call brings to open a token, besides the seed. They are never stored. */
export interface Means {
  /** Keys are private. Signers are the public keys for which the app signs. */
  keys?: string[] | undefined;
  signers?: string[] | undefined;
  preimage?: string | undefined;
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

/** nostrSecrets are private keys in hex. */
export interface NostrSecrets {
  backup: string;
  inbox: string;
}

/** Occasion is why a RefillTimes is looked at. */
export type Occasion = 'opened' | 'logged-in' | 'refilled' | 'ticked';

export interface OpenBatchArgs {
  batch: Batch;
  reply: string;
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

export interface ParseStatesArgs {
  reply: string;
  proofs: Pick<Proof, 'secret'>[];
}

/** Item is what a text holds. */
export interface PastedItem {
  kind: PastedKind;
  /** Text is the item alone, in its usual spelling. */
  text: string;
  /** Millisats is the amount of an invoice or offer, or else of the BIP-321 URI around the item. 0 is none. */
  millisats?: string;
  /** Currency is set for an offer that is not priced in bitcoin. */
  currency?: string;
  /** Network is bitcoin, testnet, signet or regtest. */
  network?: string;
  description?: string;
  /** ExpiresAt is in milliseconds. 0 is never. */
  expiresAt?: number;
  token?: Token;
  request?: CreqRequest;
  /** Others are the other ways to pay that one BIP-321 URI offers, best first. */
  others?: PastedItem[];
}

/** Kind is what a text can be. */
export type PastedKind = 'token' | 'invoice' | 'offer' | 'lightning-address' | 'lnurl' | 'bitcoin-address' | 'payment-request' | 'mint';

/** Permit is what a request needs, and whether it may have it. */
export interface Permit extends Needs {
  /** Forbidden: the mint wants the login here, and the app has not accepted that. */
  forbidden: boolean;
}

export interface PermitArgs extends NeedsArgs {
  consent: Consent;
}

export interface PlanRefillArgs {
  times?: RefillTimes | undefined;
  supply: Supply;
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

export interface PrepareKeysArgs extends Seeded {
  keysetIds: string[];
}

/** Proof is a piece of ecash: whoever knows it can spend it. */
export interface Proof {
  amount: string;
  id: string;
  secret: string;
  C: string;
  dleq?: Dleq;
  witness?: string;
  /** Ephemeral is the sender's public key in a lock with blinded keys (NUT-28). A mint must not see it. */
  p2pk_e?: string;
}

/** ProofState is what a mint knows of a proof (NUT-07). */
export type ProofState = 'UNSPENT' | 'PENDING' | 'SPENT';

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
  /** Method is empty for bolt11. */
  method?: string;
  /** Chosen: Amount is not that of an invoice in Request, but one that the wallet has asked for. */
  chosen?: boolean;
  /** FeeIndex is the option of an on-chain payment that FeeReserve is for. */
  feeIndex?: number;
  /** Totals is set for a mint quote that can be paid many times. Its State is always Unpaid. */
  totals?: Totals;
}

/** QuoteFormat selects the message that a NUT-20 signature covers. */
export type QuoteFormat = 'v1' | 'legacy';

export interface QuoteKeyArgs extends Seeded {
  counter: number;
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
  /** Excess is set where the request held more items than the mint takes at once. */
  excess?: Excess;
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

/** Restricted is a method that a mint serves only after a key login, such as "/quote/bolt11". */
export interface Restricted {
  method: string;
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

/** Spec is the lock that a sender asks for. */
export interface Spec {
  to?: string[] | undefined;
  /** Required is how many of To must sign. One does by default. */
  required?: number | null | undefined;
  hash?: string | null | undefined;
  /** Until is the locktime in milliseconds. After it any one of Refund can spend too, or else the sender. */
  until?: number | null | undefined;
  refund?: string[] | undefined;
  blind?: boolean | undefined;
  signAll?: boolean | undefined;
  /** Demanded is the lock of a payment request, in place of all else. */
  demanded?: CreqLock | null | undefined;
}

/** Agenda is a task to run now, if any, and the milliseconds until the next Tick. */
export interface StepAgenda {
  task?: unknown;
  wait: number;
}

export interface StepArgs {
  seed?: string | undefined;
  input: StepInput;
}

/** Asked is a new payment request, as creqA and as creqb1. */
export interface StepAsked {
  id: string;
  request: string;
  compact?: string;
}

/** Call is a request to the mint: a POST if it has a body. */
export interface StepCall {
  path?: string;
  /** URL, in place of Path, is that of another server, which gets no credential. Via, in place of that, is one of the app's transports. */
  url?: string;
  mayRedirect?: boolean;
  via?: CreqTransport;
  body?: string;
  /** MovesMoney: it is not repeated after a refusal that may have been its own. */
  movesMoney?: boolean;
  /** Patience multiplies the timeout. */
  patience?: number;
  /** NotAfter is the device's time after which it must not leave. */
  notAfter?: number;
  /** Anonymous: it carries no credential. Background: no call of the app's is waiting for it. */
  anonymous?: boolean;
  background?: boolean;
}

/**
 * CatchUp takes in what another wallet with this seed has had signed, and moves the counters past it.
 * Without a KeysetID it gives what it Found.
 */
export interface StepCatchUp {
  /** KeysetID, if set, confines it to that keyset, near Counter and beyond. */
  keysetId?: string | undefined;
  counter?: number | undefined;
  /** Whole: from the first counter on, and not only from the last that is known. */
  whole?: boolean | undefined;
  /** From, if set, is the latest counter at which each keyset's search begins. For one that it lacks, that is the first. */
  from?: Record<string, number> | undefined;
  search?: StepSearch | null | undefined;
}

/** Cause is why the wallet ticks. */
export type StepCause = 'opened' | 'online';

/** CheckEmpty fails if the wallet holds money, or may get some. */
export type StepCheckEmpty = object;

/** CheckMove fails unless the mint at URL is this one. Its questions carry no credential. */
export interface StepCheckMove {
  url: string;
  /** Left are the keysets whose keys are still to be compared. */
  left?: string[] | undefined;
}

/** CreateMeltQuote gives the Quote for paying a destination, in the first of its ways that the mint has. */
export interface StepCreateMeltQuote extends StepDestination {
  /** Blocks is how soon an on-chain payment should confirm. */
  blocks?: number | undefined;
  /** Part, if set, is the share of an invoice that this mint pays (NUT-15), in millisats. */
  part?: string | undefined;
  /** Priced also gives the Preview, unless the balance is too small. */
  priced?: boolean | undefined;
  /** MustAfford makes that a failure. */
  mustAfford?: boolean | undefined;
}

/** CreateMintQuote gives the Quote with an invoice, and the Operation that waits for its payment. */
export interface StepCreateMintQuote {
  amount: string;
  description?: string | undefined;
  /** Method is bolt11 by default. An offer's amount may be 0, and an address has none. */
  method?: string | undefined;
  tie?: StoredTie | null | undefined;
  /** Key is set once the amount has passed its checks. */
  key?: StepQuoteKey | null | undefined;
}

/** CreateRequest stores a payment request, and gives it as Asked. */
export interface StepCreateRequest {
  amount?: string | undefined;
  description?: string | undefined;
  reusable?: boolean | undefined;
  mints: string[];
  transports?: CreqTransport[] | undefined;
  /** Lock is what the ecash must be locked to. OwnKey locks it to a fresh key of the seed. */
  lock?: Spec | null | undefined;
  ownKey?: boolean | undefined;
}

/** Cursor is a place in one keyset. */
export interface StepCursor {
  keysetId: string;
  /** Next is the next counter to ask about, and Used one more than the highest found signed. */
  next: number;
  used: number;
  /** HandedOut is the wallet's own counter, up to which the search goes in any case. */
  handedOut: number;
  /** Searched is how far an earlier search came. Of that stretch, only what is near Used can have changed. */
  searched?: number | undefined;
}

/**
 * Delivered is the host's report on a token that it has sent with an HTTP request. If the server has
 * refused the payment, it is taken back. It gives the Operation.
 */
export interface StepDelivered {
  id: string;
  status: number;
}

/** Destination is what a user wants to pay. */
export interface StepDestination {
  text: string;
  /** Amount is in the wallet's unit. It is needed where the text names none. */
  amount?: string | undefined;
  /** Terms are those of an LNURL. Payees are the ways to pay, best first, once they are known. */
  terms?: Terms | null | undefined;
  payees?: StepPayee[] | undefined;
}

/** Ended is the last Output of an errand. */
export interface StepEnded {
  result?: StepResult | null | undefined;
  failure?: StoredFailure | null | undefined;
  operation?: string | undefined;
  pending?: string | undefined;
}

/** Errand is a task for the wallet at another mint, or for this setting if Mint is empty. */
export interface StepErrand {
  mint: string;
  task: unknown;
}

/** Event is the end of the last action. */
export interface StepEvent {
  kind: StepHappening;
  reply?: string | undefined;
  refusal?: Refusal | null | undefined;
  failure?: StoredFailure | null | undefined;
  result?: StepResult | null | undefined;
  signatures?: string[] | undefined;
  status?: number | undefined;
  ended?: StepEnded[] | undefined;
}

/** Following counts the looks at an operation that a user is waiting for. */
export interface StepFollowing {
  looks?: number | undefined;
  failures?: number | undefined;
  /** MaxLooks, if set, ends the wait with the operation still pending. */
  maxLooks?: number | undefined;
}

/** Found is what a search has added to the balance, and what it could not search. */
export interface StepFound {
  available: string;
  pending: string;
  expired: string;
  skipped?: StepSkipped[];
}

/** Happening is how an action ended. */
export type StepHappening = 'replied' | 'rejected' | 'lost' | 'withheld' | 'returned';

/** Imported is what one job has brought in from a backup. */
export interface StepImported {
  available: string;
  pending: string;
  /** Expired was taken, but is of keysets that the mint no longer accepts. */
  expired: string;
  /** Spent had been spent since the backup was made. Left is not spent, or not known to be, and was not taken. */
  spent: string;
  left: string;
  /** Loose are the inputs of operations that were left out, for TakeBack. */
  loose?: Coin[];
  /** Whole is for Reconcile: the backup may lack ecash at any counter. */
  whole?: boolean;
  /** Error is why some was left. Halted: more would fare no better now. */
  halted?: boolean;
  error?: StoredFailure;
}

/** Input is all that a step knows. */
export interface StepInput {
  setting: StepSetting;
  /** Job starts a task. Later steps pass the Task of the step before, and the Event that ended its action. */
  job?: StepJob | null | undefined;
  task?: unknown | undefined;
  event?: StepEvent | null | undefined;
  records: StoredRecords;
  /** Now is the device's time in milliseconds. */
  now: number;
  /** Entropy is new and unguessable at each step. A step that is repeated for a Need keeps it, and its Now. */
  entropy: string;
}

/** Inspect gives the Inspection of a token, and changes nothing. */
export interface StepInspect extends Means {
  token: Token;
}

/** Inspection is what a token says of itself, and what the wallet can tell without the mint. */
export interface StepInspection {
  mint: string;
  unit?: string;
  memo?: string;
  amount: string;
  lock?: View;
  /** Verified: each proof's DLEQ proof holds against stored keys. */
  verified: boolean;
  /** Obstacle is why it cannot be redeemed. */
  obstacle?: StoredFailure;
}

/** Intent is how far a visit takes an entry. */
export type StepIntent = 'advance' | 'revive' | 'settle' | 'cancel';

/** Job is what a task was asked to do. Exactly one field is set, and holds that job's progress too. */
export interface StepJob {
  loadKeysets?: StepLoadKeysets | null | undefined;
  createMintQuote?: StepCreateMintQuote | null | undefined;
  recoverQuote?: StepRecoverQuote | null | undefined;
  mint?: StepMint | null | undefined;
  previewSend?: StepPreviewSend | null | undefined;
  send?: StepSend | null | undefined;
  receive?: StepReceive | null | undefined;
  inspect?: StepInspect | null | undefined;
  receivingKey?: StepReceivingKey | null | undefined;
  reclaim?: StepReclaim | null | undefined;
  createMeltQuote?: StepCreateMeltQuote | null | undefined;
  previewMelt?: StepPreviewMelt | null | undefined;
  melt?: StepMelt | null | undefined;
  restore?: StepRestore | null | undefined;
  resume?: StepResume | null | undefined;
  watch?: StepWatch | null | undefined;
  tick?: StepTick | null | undefined;
  mintBatch?: StepMintBatch | null | undefined;
  createRequest?: StepCreateRequest | null | undefined;
  payRequest?: StepPayRequest | null | undefined;
  delivered?: StepDelivered | null | undefined;
  checkEmpty?: StepCheckEmpty | null | undefined;
  checkMove?: StepCheckMove | null | undefined;
  merge?: StepMerge | null | undefined;
  takeBack?: StepTakeBack | null | undefined;
  reconcile?: StepReconcile | null | undefined;
  sweep?: StepSweep | null | undefined;
  /** These span mints. */
  transfer?: StepTransfer | null | undefined;
  previewPay?: StepPreviewPay | null | undefined;
  pay?: StepPay | null | undefined;
  /** Other jobs start these. */
  survey?: StepSurvey | null | undefined;
  visit?: StepVisit | null | undefined;
  upkeep?: StepUpkeep | null | undefined;
  renew?: StepRenew | null | undefined;
  catchUp?: StepCatchUp | null | undefined;
}

/** Leg is a payment by one mint. With To it is a transfer, whose top-up has the entry ID and the quote ToQuoteID. */
export interface StepLeg {
  from: string;
  amount: string;
  maxFee?: string;
  identified?: boolean;
  quoteId?: string;
  to?: string;
  id?: string;
  toQuoteId?: string;
  invoice?: string;
}

/** Listening is a subscription on a socket of the task's own. While that is up, a wait ends at a notice or after Patience. */
export interface StepListening {
  path: string;
  message: string;
  patience: number;
}

/** LoadKeysets stores the mint's keysets, and the keys of the active one. */
export type StepLoadKeysets = object;

/** Melt pays a quote and gives the Operation. Calling it again never pays twice; after a failure it tries again. */
export interface StepMelt {
  quoteId: string;
  tie?: StoredTie | null | undefined;
  /** ID, if set, is the one that its entry must have. A failure is then final. */
  id?: string | undefined;
  /** Until, if set, is when another quote expires without which this payment is of no use. */
  until?: number | undefined;
  /** MaxFee, if set, is what a preview has promised. */
  maxFee?: string | null | undefined;
}

/**
 * Merge takes in records of a backup without asking the mint, and gives what it has Imported. Shared
 * records go first, then a wallet's keys, its entries and its links, and last the shared ones that name an entry again.
 */
export interface StepMerge {
  /** Shared span all mints. Own are one wallet's, without the start of their keys. */
  shared?: StoredRecords | undefined;
  own?: StoredRecords | undefined;
  /** Homes gives, for the start of a mint's keys in the backup, the one that they have here. */
  homes?: Record<string, string> | undefined;
}

/**
 * Mint waits for a quote's payment, asks for its signatures, and gives the Operation. For a reusable
 * quote that is the receipt of the next payment.
 */
export interface StepMint extends StepFollowing {
  quoteId: string;
}

/**
 * MintBatch mints those of some quotes that are paid in one request (NUT-29), and gives the Operations
 * of all. The first paid one has the request, and the others are Batched with it. If the mint refuses
 * it, each goes on alone.
 */
export interface StepMintBatch {
  quoteIds: string[];
  /** Paid lists the entries that the mint has called paid, of which the first Visited have been taken on. */
  paid?: string[] | undefined;
  visited?: number | undefined;
}

/** Output tells the host what to do, in the order of its fields. */
export interface StepOutput {
  /** Need lists records to lend. The host then repeats the step, and nothing else is set. */
  need?: string[];
  /** Changes are committed at once, if no record that was lent has changed. null deletes. */
  changes?: StoredRecords;
  progress?: StepProgress;
  /** Pending names the task's operation while that goes on, whatever becomes of the task. */
  pending?: string;
  /** Result or Failure ends the task. Operation names the entry that a failure is about. */
  result?: StepResult;
  failure?: StoredFailure;
  operation?: string;
  /** Hold is the one lock to hold from here on. It spares tabs from repeating work. */
  hold?: string;
  /** Wait is milliseconds to let pass. */
  wait?: number;
  /** Listen may cut that wait short, or draw it out. */
  listen?: StepListening;
  /** Errands run at once. With Grace, those that still run that long after one has succeeded fail with a timeout. */
  errands?: StepErrand[];
  grace?: number;
  /** Send is a request for the mint, and Run another task to take to its end. */
  send?: StepCall;
  run?: unknown;
  /** Sign is for one of the signers that the call has brought. */
  sign?: StepSigning;
  /** Ahead may be passed to Deriver.Prepare while the request is out. */
  ahead?: StepRun;
  /** Task goes to the next step, and Reads are the records to lend it. */
  task?: unknown;
  reads?: string[];
}

/** Pay carries a proposal out, and gives the Operations of its parts. Repeating it never pays twice. */
export interface StepPay extends StepProposal {
  /** Transferred: the money is where the parts need it. */
  transferred?: boolean | undefined;
}

/** PayRequest is a Send that meets a payment request and is delivered to its payee. It gives the Operation. */
export interface StepPayRequest {
  text: string;
  amount?: string | undefined;
  memo?: string | undefined;
  /**
   * Fetch names the HTTP request that was answered with Text (NUT-24). The host then delivers the
   * token, which may be for MaxAmount at most, and reports with Delivered.
   */
  fetch?: string | undefined;
  maxAmount?: string | undefined;
  /** Once names a payment that must not be made twice, even if the request is for many. */
  once?: string | undefined;
  /** MaxFee, if set, is what a preview has promised. */
  maxFee?: string | null | undefined;
  /** Preview gives only the Preview. */
  preview?: boolean | undefined;
  /** Checked: the mint has been seen to enforce the lock. */
  checked?: boolean | undefined;
}

/** Payee is something that a mint can be asked to pay. */
export interface StepPayee {
  method: string;
  text: string;
  millisats: string;
  /** Open: the text does not hold that amount. */
  open?: boolean | undefined;
}

/** Preview is what a send or a payment would cost. Fee is, for a payment, the most that it can. */
export interface StepPreview {
  amount: string;
  fee: string;
  receiverFee: string;
  offline: boolean;
}

/** PreviewMelt gives the Preview of a Melt. */
export interface StepPreviewMelt {
  quoteId: string;
}

/**
 * PreviewPay gives the Proposal that pays a destination most cheaply: from one of Mints, or else in
 * parts (NUT-15), or else after transfers. Each mint that is asked for a price learns the payee.
 */
export interface StepPreviewPay extends StepDestination {
  blocks?: number | undefined;
  mints: string[];
  /** Purses are the mints that have answered so far, richest first. */
  purses?: StepStanding[] | undefined;
  /** Tried counts the approaches that have come to nothing, and Obstacle is the first failure among them. */
  tried?: number | undefined;
  obstacle?: StoredFailure | null | undefined;
  sharing?: StepSharing | null | undefined;
}

/** PreviewSend gives the Preview of a Send. */
export type StepPreviewSend = StoredOrder;

/** Progress is for the app's onProgress. */
export interface StepProgress {
  operation?: StoredSummary;
  search?: StepSearched;
}

/** Proposal is a way to pay with several mints at hand. */
export interface StepProposal {
  /** ID names the payment, so that it is made once. */
  id: string;
  amount: string;
  maxFee: string;
  /** Transfers come first. Parts then pay together. */
  transfers: StepLeg[];
  parts: StepLeg[];
  /** Request is set for a payment request, which one part pays in ecash. */
  request?: string;
  expiresAt?: number;
}

/** QuoteKey is the key that a quote is locked to. Public is empty if the mint lacks NUT-20. */
export interface StepQuoteKey {
  counter: number;
  public: string;
}

/** Receive checks a token's proofs, swaps them for the wallet's own, and gives the Operation. */
export interface StepReceive extends Means {
  /** Token has its mint's URL in the host's one spelling. */
  token: Token;
  /** Offline leaves the swap for later, and so takes only what nobody else can spend meanwhile. */
  offline?: boolean | undefined;
  /** RequestID, if set, is the payment request that the token must settle. */
  requestId?: string | undefined;
  /** Witnesses are those for the token's proofs, once it has passed its checks. */
  witnesses?: string[] | undefined;
}

/** ReceivingKey gives the Key that was given out last, or a Fresh one. */
export interface StepReceivingKey {
  fresh?: boolean | undefined;
}

/**
 * Reclaim swaps a sent token back into the balance and gives that Operation, or gives up the
 * operation ID and gives it as it then is.
 */
export interface StepReclaim {
  id: string;
  /** Witnesses are those for the token's proofs, once they are made. */
  witnesses?: string[] | undefined;
}

/**
 * Reconcile searches for what has been signed since a backup was made, and takes the backup's unfinished
 * operations on. It gives what the search has Imported.
 */
export interface StepReconcile {
  /** Counters are the backup's. Those here may have been raised by an import that has not finished. */
  counters?: Record<string, StoredCounter> | undefined;
  whole?: boolean | undefined;
  imported?: StepImported | null | undefined;
  /** Signed is how many outputs were known to be signed before the search. */
  signed?: number | null | undefined;
  /** IDs are the operations, of which the first Visited have been looked at. */
  ids?: string[] | undefined;
  visited?: number | undefined;
}

/**
 * RecoverQuote makes an entry for a quote that this seed created elsewhere, by finding the key that
 * it is locked to among the next Gap. Mint then takes it on.
 */
export interface StepRecoverQuote {
  quoteId: string;
  method?: string | undefined;
  gap: number;
  /** Tried is how many keys have been tried. */
  tried?: number | undefined;
}

/** Renew swaps the ecash of a keyset that will expire into the active one, and gives the Operation. */
export interface StepRenew {
  keysetId: string;
}

/**
 * Restore searches every keyset of the unit, and gives what it Found. Its place is stored with each
 * batch, so one that was stopped goes on from there.
 */
export interface StepRestore {
  gap: number;
  search?: StepSearch | null | undefined;
  /** Resumed: it did not start at the beginning. */
  resumed?: boolean | undefined;
  fraction?: number | undefined;
}

/** Result is what a job gives. Each job sets the fields that its comment names. */
export interface StepResult {
  operation?: StoredSummary;
  operations?: StoredSummary[];
  quote?: StepShown;
  preview?: StepPreview;
  found?: StepFound;
  agenda?: StepAgenda;
  key?: string;
  inspection?: StepInspection;
  asked?: StepAsked;
  standing?: StepStanding;
  proposal?: StepProposal;
  imported?: StepImported;
}

/**
 * Resume looks at every unfinished operation now, or at the one with ID, and gives those Operations
 * as they then are. Without an ID it also sees to expiring keysets.
 */
export interface StepResume {
  id?: string | undefined;
  /** IDs are the operations to give, of which the first Visited have been looked at. */
  ids?: string[] | undefined;
  visited?: number | undefined;
}

/** Run is Count counters in a row of one keyset. */
export interface StepRun {
  keysetId: string;
  counter: number;
  count: number;
}

/** Search goes through keysets' counters for outputs that the mint has signed (NUT-09, NUT-13). */
export interface StepSearch {
  /** Gap is how many unsigned counters in a row end a keyset. */
  gap: number;
  cursors: StepCursor[];
  /** At is the cursor that is being worked on. */
  at: number;
  found: StepFound;
}

/** Searched is how far a restore has come. */
export interface StepSearched extends StepFound {
  keysetId: string;
  counter: number;
  fraction: number;
}

/**
 * Send gives the Operation with a token. Proofs that match exactly become one at once; otherwise a
 * swap makes them. The entry then holds the token's proofs until the mint says that they are spent.
 */
export interface StepSend extends StoredOrder {
  memo?: string | undefined;
}

/** Setting is the wallet that a step works for. For a job that spans mints it has no Mint or Info. */
export interface StepSetting {
  mint: string;
  /** Former are the URLs that the mint has had, its first one first. */
  former?: string[] | undefined;
  unit: string;
  place: StoredPlace;
  info?: Info | undefined;
  /** Sockets: the app allows them (NUT-17). Transports are the types that it can deliver by, besides POST. */
  sockets?: boolean | undefined;
  transports?: string[] | undefined;
  /** LockedOut: requests that need a credential cannot be sent until the user logs in. */
  lockedOut: boolean;
}

/**
 * sharing divides an amount among mints. Only a quote tells a mint's fee reserve, so a round in which
 * one falls short lowers its Spendable for the next.
 */
export interface StepSharing {
  amount: string;
  purses: StepStanding[];
  /** Least is the fewest legs that make sense. */
  least: number;
  round: number;
  legs?: StepLeg[] | undefined;
  /** Target is the payment that the legs are transfers for. TargetNames: a top-up there identifies the user. */
  target?: StepLeg | null | undefined;
  targetNames?: boolean | undefined;
  expiresAt?: number | undefined;
}

/** Shown is a quote, with its expiry on the device's clock. */
export interface StepShown extends Quote {
  expiresAt?: number;
  /** Speeds are all options of an on-chain payment. MinDeposit is the least that an address is credited with. */
  speeds?: StepSpeed[];
  minDeposit?: string;
}

/** Signing asks the signer at that position for a signature of each digest. */
export interface StepSigning {
  signer: number;
  digests: Digest[];
}

/** Skipped is a keyset that a search left, and why. */
export interface StepSkipped {
  keysetId: string;
  error: StoredFailure;
}

/** Speed is what confirming within Blocks may cost. */
export interface StepSpeed {
  blocks: number;
  feeReserve: string;
}

/** Standing is what one mint could pay with. */
export interface StepStanding {
  mint: string;
  /** Spendable is the balance less Fee, which spending all of it costs. NewFee is the most that the proofs of one top-up add to that. */
  spendable: string;
  fee: string;
  newFee: string;
  /** PaysParts is NUT-15. */
  paysParts?: boolean;
  /** Named lists the operations that identify the user, and the methods whose very quote does. */
  named?: string[];
}

/** Survey gives the wallet's Standing, from what is stored. */
export type StepSurvey = object;

/**
 * Sweep receives what is unspent of another wallet's proofs, and gives what it has Imported. Unlike a
 * token's, some of them may be spent, and a keyset that the mint refuses holds up no other.
 */
export interface StepSweep {
  proofs: Proof[];
  memo?: string | undefined;
  /** Keys open locked proofs. */
  keys?: string[] | undefined;
  /** Lots are what is still to be received, once the mint has been asked. */
  lots?: Proof[][] | undefined;
  imported?: StepImported | null | undefined;
}

/** TakeBack adds those of a backup's own proofs that are new and unspent, and gives what it has Imported. */
export interface StepTakeBack {
  coins: Coin[];
}

/** Tick gives the Agenda. */
export interface StepTick {
  /** Cause is set for a tick that no timer or change has brought. */
  cause?: StepCause | undefined;
}

/**
 * Transfer moves Amount to another mint over Lightning, and gives the Operation that departs. It is a
 * top-up at To and the payment of its invoice at From, in two entries with one id. Nothing moves before
 * the payment is journalled, and from then on each entry ends by itself.
 */
export interface StepTransfer extends StepLeg {
  /** Promised is the MaxFee of a leg that was previewed, or the app's own. */
  promised?: string | null | undefined;
  /** Paid is the departure, once it is done. */
  paid?: StoredSummary | null | undefined;
  /** Funded: From has been seen to hold the amount. */
  funded?: boolean | undefined;
  /** Until, if set, is when the payment that it is for expires. */
  until?: number | undefined;
}

/**
 * Upkeep reloads the keysets, moves ecash out of those that will expire, and catches up with another
 * wallet on this seed. It gives the Operations that it made.
 */
export interface StepUpkeep {
  /** Left are the keysets still to renew. */
  left?: string[] | undefined;
  made?: StoredSummary[] | undefined;
}

/** Visit takes one entry on, and gives the Operation as it then is. */
export interface StepVisit {
  id: string;
  intent: StepIntent;
  /**
   * Revision, if set, is the one at which the look was scheduled. If a call has moved the entry
   * since, a look now would be timed by that call.
   */
  revision?: number | null | undefined;
}

/** Watch follows one operation closely until it ends, and gives that Operation. */
export interface StepWatch extends StepFollowing {
  id: string;
}

/** Awaited is what a pending operation waits for. */
export type StoredAwaited = 'payment' | 'redemption' | 'lightning' | 'login' | 'mint';

/** Counter belongs to the seed and a keyset, and so to no one wallet. Next and Signed only rise. */
export interface StoredCounter {
  /** Next is the first counter that has never been handed out. */
  next: number;
  /** Signed is one more than the highest counter that the mint is known to have signed. */
  signed: number;
  /** Spare lists, in order, recent counters that were handed out to requests that can no longer have them signed. */
  spare?: StoredSpan[] | undefined;
}

/** Failure is an error as it is stored and as the host reports it. */
export interface StoredFailure {
  code: ErrorCode;
  message: string;
  status?: number;
  mintCode?: number;
  detail?: string;
  /** Mint is where an errand has failed. */
  mint?: string;
}

/** Kind is what an operation does. */
export type StoredKind = 'mint' | 'send' | 'receive' | 'melt' | 'reclaim' | 'restore' | 'renew';

/** Order is what a send was asked for. */
export interface StoredOrder {
  amount: string;
  includeFee: boolean;
  dleq: boolean;
  lock?: Spec | null | undefined;
  /** Compact: the token must fit in an HTTP header. */
  compact?: boolean | undefined;
}

/** Place is the start of the keys of a mint's records, and of those of its wallet in one unit. */
export interface StoredPlace {
  mint: string;
  wallet: string;
}

/** Records are JSON values by key. null stands for a record that does not exist. */
export type StoredRecords = Record<string, unknown>;

/** Role is what an entry is to such an operation. */
export type StoredRole = 'departure' | 'arrival' | 'part';

/** Span is the counters from From up to but not including To. */
export interface StoredSpan {
  from: number;
  to: number;
}

/** Status is what the history says of an operation. */
export type StoredStatus = 'pending' | 'done' | 'failed' | 'reclaimed';

/** Summary is the part of an entry that the history shows. */
export interface StoredSummary {
  id: string;
  kind: StoredKind;
  state: StoredStatus;
  waitingFor?: StoredAwaited;
  createdAt: number;
  amount: string;
  fee: string;
  memo?: string;
  token?: string;
  quote?: Quote;
  preimage?: string;
  outpoint?: string;
  error?: StoredFailure;
  tie?: StoredTie;
  /** RequestID is that of the payment request which it pays or settles. Undelivered: its payee does not have the token yet. */
  requestId?: string;
  undelivered?: boolean;
}

/** Tie makes an entry part of an operation across mints. */
export interface StoredTie {
  role: StoredRole;
  /** Mint is the other end of a transfer, whose entry there has the same id. */
  mint?: string;
  /** ID is shared by the parts of one payment. */
  id?: string;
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
  /** HasLogin: the mint can have any top-up named by refusing it, whatever its info says now. */
  hasLogin?: boolean | undefined;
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

/** Terms are what a payee takes, and where its invoices come from. */
export interface Terms {
  callback: string;
  minMsat: string;
  maxMsat: string;
  description?: string | undefined;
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

/** Totals are what has been paid to a reusable quote (NUT-25, NUT-30), and how much of that is minted. */
export interface Totals {
  paid: string;
  issued: string;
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

/** View is a token's lock as an app sees it. */
export interface View {
  /** To and Refund are in compressed hex. A blinded key that differs between the proofs is "". */
  to: string[];
  required: number;
  hash?: string;
  until?: number;
  refund: string[];
  refundRequired: number;
  blind: boolean;
  signAll: boolean;
  /** Mixed: its proofs do not all have one lock that can be read. Nothing else is set, so that none is taken for that of all. */
  mixed: boolean;
}
