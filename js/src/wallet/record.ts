// An operation as the journal stores it. This is part of the stored format: see docs/storage.md.

import type { Coin, Plan, Proof, Quote } from '../core/calls.js';
import { type ErrorCode, type ErrorFacts, NutveilError } from '../errors.js';
import { randomId } from '../random.js';
import type { Operation } from './types.js';

export interface Failure extends ErrorFacts {
  code: ErrorCode;
  message: string;
}

export interface Entry {
  id: string;
  kind: Operation['kind'];
  state: Operation['state'];
  createdAt: number;
  amount: string;
  fee: string;
  /** The proofs that it holds: the inputs of its request, or those of the token that it sent. */
  held: Proof[];
  /** Set from before a request leaves until its outcome is known. */
  plan?: Plan | undefined;
  /** The mint has answered the plan's request with a success. */
  accepted?: boolean | undefined;
  /** Its outputs have been rebuilt once on a guess, which is not done twice. */
  rebuilt?: boolean;
  /** Finds it by its quote, token or send. */
  link?: string;
  error?: Failure | undefined;
  memo?: string | undefined;
  token?: string | undefined;
  quote?: Quote;

  /** mint: the counter of the quote's key; and, after the quote's expiry, until when it is still looked at. */
  keyCounter?: number;
  watchUntil?: number | undefined;
  /** send: what was asked for. */
  order?: { amount: string; includeFee: boolean; dleq: boolean };
  /** melt: `held` has just been swapped to fit the quote. */
  prepared?: boolean | undefined;
  preimage?: string | undefined;
  /** reclaim: the send that it takes back. */
  sendId?: string;
  /** restore: where to look for the change of the payment that `held` is part of. */
  changeFrom?: { keysetId: string; counter: number };
}

let lastStamp = 0;

/** Ids sort by time, which is the order of the history. */
export function newEntry(kind: Entry['kind'], fields: Partial<Entry>): Entry {
  const createdAt = Date.now();
  lastStamp = Math.max(createdAt, lastStamp + 1);
  const id = `${lastStamp.toString(36).padStart(9, '0')}-${randomId().slice(0, 8)}`;
  return { id, kind, state: 'pending', createdAt, amount: '0', fee: '0', held: [], ...fields };
}

/** Go has checked every sum that a request rests on. These are for the books, and a bigint cannot overflow. */
export function total(proofs: readonly { amount: string }[]): bigint {
  return proofs.reduce((sum, { amount }) => sum + BigInt(amount), 0n);
}

export function isOpen(entry: Entry): boolean {
  return entry.state === 'pending' || Date.now() < (entry.watchUntil ?? 0);
}

export function isSentToken(entry: Entry): boolean {
  return entry.kind === 'send' && entry.token !== undefined;
}

/** The held proofs that are the wallet's own, and return to the balance if they stay unspent. */
export function reserved(entry: Entry): Coin[] {
  const isOwn =
    entry.kind === 'melt' || entry.kind === 'restore' || (entry.kind === 'send' && !isSentToken(entry));
  return isOwn ? (entry.held as Coin[]) : [];
}

export function failureOf({ code, message, status, mintCode, detail }: Failure): Failure {
  return { code, message, status, mintCode, detail };
}

export function errorOf(entry: Entry, failure: Failure): NutveilError {
  const pending = entry.state === 'pending';
  // Without this, a user might take the error for an end, and pay again.
  const message = failure.message + (pending ? ' The operation stays pending, and may still finish.' : '');
  return new NutveilError(failure.code, message, { ...failureOf(failure), operationId: entry.id, pending });
}

function waitingFor(entry: Entry): Operation['waitingFor'] {
  if (entry.state !== 'pending') return undefined;
  if (isSentToken(entry)) return 'redemption';
  if (entry.error?.code === 'login-required') return 'login';
  if (entry.kind === 'mint' && entry.quote?.state === 'UNPAID') return 'payment';
  const isPaying = entry.accepted && entry.plan?.path === '/v1/melt/bolt11';
  return isPaying || entry.kind === 'restore' ? 'lightning' : 'mint';
}

export function toOperation(entry: Entry): Operation {
  const { id, kind, state, createdAt, memo, token, quote, preimage, error } = entry;
  return {
    id,
    kind,
    state,
    waitingFor: waitingFor(entry),
    amount: BigInt(entry.amount),
    fee: BigInt(entry.fee),
    createdAt,
    memo,
    token,
    quoteId: quote?.id,
    request: quote?.request,
    preimage,
    error: error && { code: error.code, message: error.message },
  };
}

/** What a call returns for its entry: a failed one becomes its error. */
export function resultOf(entry: Entry): Operation {
  if (entry.state === 'failed' && entry.error) throw errorOf(entry, entry.error);
  return toOperation(entry);
}
