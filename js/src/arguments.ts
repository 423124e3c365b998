// Checks on what callers pass, who may not be using TypeScript.
import { NutveilError } from './errors.js';

/** A whole number of a unit. Above 2^53 it must be a bigint. */
export type AmountInput = number | bigint;

export interface CallOptions {
  signal?: AbortSignal | undefined;
}

export function invalidArgument(message: string): NutveilError {
  return new NutveilError('invalid-argument', message);
}

/** Returns the decimal text in which amounts are stored and cross the bridge. */
export function amountText(value: unknown, least = 1): string {
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (whole && (value as AmountInput) >= least && (value as AmountInput) < 2n ** 64n) return String(value);
  const given = typeof value === 'number' || typeof value === 'bigint' ? value : `a ${typeof value}`;
  throw new NutveilError(
    'invalid-amount',
    `An amount must be a whole number from ${least} to 2^64 - 1, and a bigint from 2^53 on, but it is ${given}.`,
  );
}

export function text(name: string, value: unknown): string {
  if (typeof value !== 'string') throw invalidArgument(`${name} must be a string.`);
  return value;
}

export function optionalText(name: string, value: unknown): string | undefined {
  return value === undefined ? undefined : text(name, value);
}

export function integer(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number === 'number' && Number.isInteger(number) && number >= least && number <= most)
    return number;
  throw invalidArgument(`${name} must be a whole number from ${least} to ${most}.`);
}

export function object<T>(name: string, value: T): T & object {
  if (typeof value !== 'object' || value === null) throw invalidArgument(`${name} must be an object.`);
  return value;
}

export function list<T>(name: string, value: readonly T[]): readonly T[] {
  if (!Array.isArray(value)) throw invalidArgument(`${name} must be an array.`);
  return value;
}

export function oneOrMore<T>(value: T | readonly T[]): T[] {
  return Array.isArray(value) ? Array.from<T>(value) : [value as T];
}

export function seedHex(seed: unknown): string {
  if (!ArrayBuffer.isView(seed))
    throw invalidArgument('seed must be the bytes that seedFromMnemonic returns.');
  const bytes = new Uint8Array(seed.buffer, seed.byteOffset, seed.byteLength);
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
