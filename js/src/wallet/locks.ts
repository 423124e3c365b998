// Carries locks and what opens them between the app and the core, which checks their values.
import { integer, invalidArgument, object, oneOrMore, optionalText, text } from '../arguments.js';
import type * as Go from '../core/calls.js';
import { NutveilError } from '../errors.js';
import type { Inspection, Lock, UnlockOptions } from './types.js';

const LOCK_FIELDS = ['to', 'required', 'hash', 'until', 'refund', 'blind', 'signAll'];

const texts = (name: string, value: unknown) => oneOrMore(value).map((item) => text(`Each of ${name}`, item));

function flag(name: string, value: unknown): boolean {
  if (value !== undefined && typeof value !== 'boolean')
    throw invalidArgument(`${name} must be true or false.`);
  return value === true;
}

/** A misspelt field would make another lock than was meant, and for good. */
export function specOf(lock: Lock): Go.Spec {
  const unknown = Object.keys(object('lock', lock)).find((field) => !LOCK_FIELDS.includes(field));
  if (unknown !== undefined) {
    const name = JSON.stringify(unknown.slice(0, 20));
    throw invalidArgument(`lock has the unknown field ${name}. Its fields are ${LOCK_FIELDS.join(', ')}.`);
  }
  const { to, required, hash, until, refund, blind, signAll } = lock;
  const time = until instanceof Date ? until.getTime() : until;
  return {
    ...(to !== undefined && { to: texts('lock.to', to) }),
    ...(required !== undefined && { required: integer('lock.required', required, 1, 1000) }),
    ...(hash !== undefined && { hash: text('lock.hash', hash) }),
    ...(time !== undefined && {
      until: integer('lock.until', typeof time === 'number' ? Math.ceil(time) : time, 0),
    }),
    ...(refund !== undefined && { refund: texts('lock.refund', refund) }),
    blind: flag('lock.blind', blind),
    signAll: flag('lock.signAll', signAll),
  };
}

export function meansOf({ keys = [], signers: given = [], preimage }: UnlockOptions) {
  const signers = oneOrMore(given);
  if (signers.some((signer) => typeof signer?.sign !== 'function'))
    throw invalidArgument('A signer must have a pubkey and a function sign.');
  const means: Go.Means = {
    keys: texts('keys', keys),
    signers: signers.map(({ pubkey }) => text("A signer's pubkey", pubkey)),
    preimage: optionalText('preimage', preimage) ?? '',
  };

  /** One at a time, since a signer may ask its user about each. */
  async function sign({ signer, digests }: Go.StepSigning, signal: AbortSignal): Promise<string[]> {
    const signatures: string[] = [];
    try {
      for (const digest of digests)
        if (!signal.aborted) signatures.push(String(await signers[signer]?.sign(digest)).slice(0, 200));
    } catch {
      // Its own message may quote anything.
      throw new NutveilError(
        'token-locked',
        `signers[${signer}] failed or refused, so the token stays locked.`,
      );
    }
    return signatures;
  }
  return { means, sign };
}

export function toInspection({
  mint,
  unit,
  amount,
  memo,
  lock,
  verified,
  obstacle,
}: Go.StepInspection): Inspection {
  return {
    mint,
    unit,
    amount: BigInt(amount),
    memo,
    lock: lock ? { ...lock, hash: lock.hash, until: lock.until ?? undefined } : undefined,
    verified,
    redeemable: !obstacle,
    error: obstacle ? { code: obstacle.code, message: obstacle.message } : undefined,
  };
}
