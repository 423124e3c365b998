export type { AmountInput } from '../arguments.js';
export { type ErrorCode, type ErrorFacts, NutveilError } from '../errors.js';
export type { CoreOptions } from './bridge.js';
export type { KeyPair, QuoteFormat } from './calls.js';
export type { WasmSource } from './compile.js';
export { loadCore } from './load.js';
export type {
  Bat,
  BlindedOutput,
  BlindSignature,
  Core,
  Parsed,
  ParsedPayment,
  ParsedRequest,
  ParsedToken,
  Proof,
  Token,
} from './types.js';
