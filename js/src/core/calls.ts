// The calls of wasm/bridge/calls.go and their JSON. Amounts are decimal strings.
import type { ErrorCode } from '../errors.js';

export type Keys = Record<string, string>;

export interface Output {
  amount: string;
  id: string;
  B_: string;
  secret: string;
  r: string;
}

export interface Bat {
  id: string;
  secret: string;
  C: string;
  dleq?: { e: string; s: string; r?: string };
}

export interface Proof extends Bat {
  amount: string;
  witness?: string;
}

/** A proof with the name that it is stored under. */
export interface Coin extends Proof {
  ref: string;
}

export interface Token {
  mint: string;
  unit?: string | undefined;
  memo?: string | undefined;
  proofs: Proof[];
}

export interface Keyset {
  id: string;
  unit: string;
  active: boolean;
  final_expiry: number;
}

export interface Terms {
  unit: string;
  keysets: Keyset[];
  /** The keyset for new outputs, and its keys. Empty if the mint has none in this unit. */
  active: string;
  keys: Keys;
}

export interface Pile {
  id: string;
  amount: string;
  count: number;
}

export interface Selection {
  take: Pile[];
  hand: string[];
  amount: string;
  fee: string;
  nextFee: string;
  maxFee: string;
}

export type QuoteFormat = 'v1' | 'legacy';

export interface Quote {
  id: string;
  request: string;
  unit: string;
  amount: string;
  feeReserve: string;
  expiry: number;
  pubkey: string;
  state: 'UNPAID' | 'PENDING' | 'PAID' | 'ISSUED';
}

export interface Plan {
  path: '/v1/mint/bolt11' | '/v1/swap' | '/v1/melt/bolt11';
  body: string;
  keysetId: string;
  counter: number;
  outputs: Output[];
  format?: QuoteFormat;
}

export interface Attempt {
  plan: Plan;
  inputs: Proof[];
  quote: Quote | undefined;
  keys: Keys;
  requireDleq: boolean;
}

export interface Evidence {
  quote?: string;
  states?: string;
  restored?: string;
  mayHaveRun: boolean;
  accepted: boolean;
  ownReply?: boolean;
  giveUp: boolean;
}

export interface Verdict {
  outcome: 'done' | 'pending' | 'unclear' | 'untouched' | 'collision' | 'spent' | 'taken';
  keep: Coin[];
  hand: Coin[];
  spent: number[];
  fee: string;
  preimage?: string;
  maybeMoreChange?: boolean;
}

export type ProofState = 'UNSPENT' | 'PENDING' | 'SPENT';

export type Exposure = 'open' | 'blind' | 'identified';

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

export interface Info {
  name: string;
  description: string;
  version: string;
  rules: { blind: unknown[]; restricted: unknown[] };
  policy: Policy;
  carriesLogin: boolean;
  discovery: string;
  clientId: string;
  issuesBats: boolean;
  maxBats: number;
  features: { change: boolean; restore: boolean; dleq: boolean; lockedQuotes: boolean };
  cached: string[];
  minting: unknown[];
  melting: unknown[];
}

export interface Grant {
  action: string;
  scope: string;
}

export interface Needs {
  cat: boolean;
  bat: boolean;
  bearer?: Grant;
}

export type Remedy =
  'reload-info' | 'renew-cat' | 'renew-bearer' | 'replace-bat' | 'doubt-bat' | 'wait' | 'repeat';

export interface Refusal {
  code: ErrorCode;
  message: string;
  status: number;
  mintCode?: number;
  detail?: string;
  remedy?: Remedy;
  maybeSignature?: boolean;
  maybeOutputs?: boolean;
}

export interface Exchange {
  version: string;
  path: string;
  sentBat: boolean;
  sentBearer: boolean;
  status: number;
  body: string;
}

export interface AuthKey {
  id: string;
  key: string;
}

export interface PooledBat {
  ref: string;
  bat: Bat;
  header: string;
}

export interface Bearer {
  token: string;
  expiresAt: number;
}

export interface KeyPair {
  pubkey: string;
  privkey: string;
}

type Login = { scheme: string; clientId: string; grant: Grant };
type Batch = { key: AuthKey; outputs: Output[] };
type Planning = { seed: string; counter: number; terms: Terms; piles: Pile[] };
type Selecting = { piles: Pile[]; terms: Terms; now: number };

/** Each call's arguments and result. */
export interface Calls {
  newMnemonic: [object, string];
  seed: [{ mnemonic: string; passphrase: string }, { mnemonic: string; seed: string }];
  quoteKey: [{ seed: string; counter: number }, KeyPair];
  findQuoteKey: [
    { seed: string; pubkey: string; counter: number; count: number },
    { counter: number; found: boolean },
  ];
  signQuote: [{ privkey: string; id: string; outputs: unknown[]; format: QuoteFormat }, string];
  linkingKey: [{ seed: string; mint: string }, KeyPair];

  blind: [{ keysetId: string; amounts: string[]; seed?: string; counter?: number }, Output[]];
  unblind: [{ outputs: unknown[]; signatures: unknown[]; keys: Keys; requireDleq: boolean }, Proof[]];
  verify: [{ proofs: Proof[]; keysById: Record<string, Keys>; requireDleq: boolean }, null];
  encodeToken: [{ token: Token; keysets?: Keyset[]; dleq: boolean }, string];
  decodeToken: [{ text: string }, Token];
  acceptToken: [{ token: Token; terms: Terms }, { proofs: Proof[]; amount: string; fingerprint: string }];
  checkMemo: [{ text: string }, null];

  parseInfo: [{ reply: string; noPatterns: boolean }, Info];
  classify: [{ exchange: Exchange }, Refusal];
  parseKeysets: [{ reply: string }, Keyset[]];
  activeKeyset: [{ keysets: Keyset[]; unit: string; now: number }, Keyset];
  keysPath: [{ id: string }, string];
  parseKeys: [{ reply: string; keyset: Keyset }, Keys];
  checkOwner: [{ id: string; mint: string; owners: Record<string, string> }, null];
  checkLimit: [{ limits: unknown[]; unit: string; amount: string }, null];
  quotePath: [{ kind: 'mint' | 'melt'; id: string }, string];
  mintQuoteBody: [{ quote: Partial<Quote>; description: string }, string];
  meltQuoteBody: [{ text: string; unit: string }, { body: string; want: Quote }];
  parseQuote: [{ reply: string; quote: Partial<Quote> }, Quote];
  checkStateBody: [{ proofs: Bat[] }, string];
  parseStates: [{ reply: string; proofs: Bat[] }, ProofState[]];

  matchEndpoint: [{ endpoints: unknown[]; method: string; path: string; noPatterns: boolean }, boolean];
  needs: [{ rules: Info['rules']; method: string; path: string }, Needs];
  parseAuthKeys: [{ reply: string; authKeys: AuthKey[] }, AuthKey[]];
  newBatch: [{ authKey: AuthKey; count: number }, Batch & { body: string }];
  openBatch: [{ batch: Batch; reply: string }, PooledBat[]];
  importBats: [{ text: string; authKeys: AuthKey[] }, PooledBat[]];
  exportBats: [{ bats: Bat[] }, string];
  encodeBat: [{ bat: Bat }, string];
  decodeBat: [{ text: string }, Bat];
  batStatesBody: [{ bats: Bat[] }, string];
  spendBatBody: [{ bat: Bat }, string];
  checkBatSpent: [{ bat: Bat; reply: string }, null];
  challengePath: [{ login: Login }, string];
  answerChallenge: [
    { seed: string; mint: string; login: Login; reply: string },
    { path: string; body: string },
  ];
  parseBearer: [{ reply: string; now: number }, Bearer];

  select: [Selecting & { amount: string; purpose: 'send' | 'send-with-fee' }, Selection];
  selectForMelt: [Selecting & { quote: Quote; change: boolean }, Selection];
  planMint: [Planning & { quote: Quote }, Plan];
  signMint: [{ seed: string; plan: Plan; quote: Quote; keyCounter: number; format: QuoteFormat }, Plan];
  planSwap: [Planning & { proofs: Proof[]; hand: string[] }, Plan];
  planMelt: [Planning & { quote: Quote; proofs: Proof[]; change: boolean }, Plan];
  outdated: [{ plan: Plan; terms: Terms; proofs: Proof[] }, boolean];
  settle: [{ attempt: Attempt; reply: string }, Verdict];
  review: [{ attempt: Attempt; evidence: Evidence }, Verdict];
  ref: [{ text: string }, string];
  restoreBody: [{ outputs: Output[] }, string];
  probe: [
    { seed: string; keysetId: string; counter: number; count: number },
    { outputs: Output[]; body: string },
  ];
  recover: [{ outputs: Output[]; reply: string; keys: Keys }, { coins: Coin[]; used: number }];
}
