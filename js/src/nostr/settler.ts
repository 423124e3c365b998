// Takes each stored payment to the wallet, until that has it or refuses it.
import type { Base } from '../base.js';
import { hasCode, ignore, isTransient, NutveilError, named } from '../errors.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import { between, later } from '../timing.js';
import type { Operation } from '../wallet/types.js';
import type { Wallet } from '../wallet/wallet.js';
import type { Kept, Tray } from './tray.js';

const [FIRST_PAUSE, LONGEST_PAUSE] = [30_000, 900_000];
/** Failures that say nothing about the payment. */
const PASSING =
  /^(login|key-login|cat|bat|storage|core)-|^(auth-key-changed|policy-changed|invalid-provider|rate-limited|redirect-refused|invalid-reply|invalid-keyset|operation-pending|aborted|closed)$/;

/** How often a swap is tried that a proxy seems to turn away. Each try leaves a failed entry in the history. */
const MAX_FAILED_TRIES = 8;

function mayPass(error: NutveilError, tries: number): boolean {
  if (error.pending || PASSING.test(error.code)) return true;
  // Only a mint's own code, in answer to the swap, is a verdict on the ecash.
  if (error.code === 'mint-refused')
    return !error.operationId || (!error.mintCode && tries < MAX_FAILED_TRIES);
  return isTransient(error);
}

export interface SettlerParts {
  wallet: Wallet | MultiMintWallet;
  base: Base;
  tray: Tray;
  refuse(payment: Kept): void;
  report(error: unknown): void;
}

export class Settler {
  readonly #parts: SettlerParts;
  /** The last job for each mint. A mint gets one payment at a time, and holds up no other. */
  readonly #lanes = new Map<string | undefined, Promise<void>>();
  readonly #timers = new Map<string, () => void>();

  constructor(parts: SettlerParts) {
    this.#parts = parts;
    parts.base.lifetime.addEventListener('abort', () => {
      for (const cancel of this.#timers.values()) cancel();
    });
  }

  /** Does for a payment whatever is due, or with `atOnce` tries it anyway. It never fails. */
  attend({ id, mint }: Pick<Kept, 'id' | 'mint'>, atOnce = false): Promise<void> {
    const { base, report } = this.#parts;
    const job = (this.#lanes.get(mint) ?? Promise.resolve()).then(async () => {
      const pause = await base.db
        .lock(`nostr/${id}`, () => this.#advance(id, atOnce), base.lifetime)
        .catch((error) => {
          report(error);
          return between(FIRST_PAUSE, 2 * FIRST_PAUSE);
        });
      this.#timers.get(id)?.();
      this.#timers.delete(id);
      if (pause !== undefined && !base.lifetime.aborted)
        this.#timers.set(
          id,
          later(pause, () => this.attend({ id, mint })),
        );
      if (this.#lanes.get(mint) === job) this.#lanes.delete(mint);
    });
    this.#lanes.set(mint, job);
    return job;
  }

  /** Returns how long to wait before the next try, if there is to be one. */
  async #advance(id: string, atOnce: boolean): Promise<number | undefined> {
    const { wallet, base, tray, refuse } = this.#parts;
    const kept = await tray.get(id);
    if (!kept) return undefined;
    if (kept.state === 'refused' && !kept.isForeign) return void refuse(kept);
    const left = kept.due - Date.now();
    // A longer wait was set by a wrong clock.
    if (!atOnce && left > 0 && left <= LONGEST_PAUSE) return left;

    const failure = await this.#settle(kept.payload).then(ignore, named);
    if (!failure) return void (await tray.finish(id));
    if (base.lifetime.aborted) return undefined;
    const error = { code: failure.code, message: failure.message };
    if (mayPass(failure, kept.tries + 1)) {
      // At random, and never upon a login: the mint could tie the swap to the user who has just been named.
      const pause = between(0.5, 1) * Math.min(FIRST_PAUSE * 2 ** kept.tries, LONGEST_PAUSE);
      await tray.update({ ...kept, state: 'waiting', error, tries: kept.tries + 1, due: Date.now() + pause });
      return pause;
    }
    const isForeign = ('mintUrl' in wallet ? ['wrong-mint', 'wrong-unit'] : ['unknown-mint']).includes(
      error.code,
    );
    const refused: Kept = { ...kept, state: 'refused', error, due: 0, isForeign };
    await tray.update(refused);
    return void refuse(refused);
  }

  async #settle(payload: string): Promise<void> {
    const { wallet, base } = this.#parts;
    const options = { signal: base.lifetime };
    const { id: requestId } = await base.core.call('decodePayment', { text: payload });
    let operation: Pick<Operation, 'state'> | undefined;
    try {
      if (requestId)
        operation = await wallet
          .settleRequest(payload, options)
          .catch((error) => (hasCode(error, 'not-found') ? undefined : Promise.reject(error)));
      // The request went with a lost database, or there was none. The ecash is the user's all the same.
      operation ??= await wallet.receive(payload, options);
    } catch (error) {
      // The wallet may have finished it in the background, or just before a crash.
      if (!hasCode(error, 'token-spent') || !error.operationId) throw error;
      operation = (await wallet.history()).find(({ id }) => id === error.operationId);
      if (operation?.state !== 'done') throw error;
    }
    if (operation.state !== 'done')
      throw new NutveilError('operation-pending', 'The wallet has not finished taking the payment.');
  }
}
