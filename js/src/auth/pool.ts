// Hands out BATs, waiting for a top-up or for `separation` where it must, and drops those that are dead.
import type { Context } from '../context.js';
import type { AuthKey, Recourse } from '../core/calls.js';
import { ignore, NutveilError } from '../errors.js';
import { orAbort, sleep, throwIfAborted } from '../timing.js';
import { AUTH_KEYS, type AuthKeys } from './auth-keys.js';
import { checkInTime, exchangeOf, jsonRequest, type MintClient, type Patience } from './client.js';
import type { MintInfo } from './info.js';
import type { Settings } from './options.js';
import { loginRequired } from './session.js';
import type { Status } from './status.js';
import type { Stock, TakenBat } from './stock.js';
import type { TopUp } from './top-up.js';

interface Uses {
  settings: Settings;
  plain: MintClient;
  info: MintInfo;
  status: Status;
  keys: AuthKeys;
  stock: Stock;
  topUp: TopUp;
}

export class Pool {
  readonly #context: Context;
  readonly #uses: Uses;
  readonly #trials = new Map<string, Promise<boolean>>();

  constructor(context: Context, uses: Uses) {
    this.#context = context;
    this.#uses = uses;
  }

  /** Takes one BAT for good. */
  async take(signal: AbortSignal, patience: Patience = {}): Promise<TakenBat> {
    const { settings, status, stock, topUp } = this.#uses;
    for (;;) {
      throwIfAborted(signal);
      const taken = await stock.take();
      if (typeof taken !== 'number') return taken;
      if (patience.background) {
        if (status.current === 'login-required') throw loginRequired();
        // No refill would come. The request still fails, so that it does not follow the top-up at once.
        if (taken === Infinity && settings.refillDelay === false) topUp.whenEmpty().catch(ignore);
        throw new NutveilError(
          'bat-required',
          'No blind auth token is at hand. This waits for the next ones.',
        );
      }
      if (taken === Infinity) await orAbort(topUp.whenEmpty(), signal);
      else await this.#waitUntil(taken, signal, patience);
    }
  }

  /** Ends early if the pool changes, as by a logout or an import. */
  async #waitUntil(time: number, signal: AbortSignal, patience: Patience): Promise<void> {
    checkInTime(patience, time);
    const changed = new AbortController();
    const stop = this.#uses.status.readings.on('read', () => changed.abort());
    await sleep(time - Date.now(), AbortSignal.any([signal, changed.signal])).then(stop, stop);
  }

  /** Drops together the BATs of a keyset if a refusal shows that they are dead, and tells whether. */
  async dropIfDead(
    keysetId: string,
    { suspicion, remedy }: Pick<Recourse, 'suspicion' | 'remedy'>,
    signal: AbortSignal,
  ): Promise<boolean> {
    if (!suspicion) return false;
    const { stock } = this.#uses;
    // Listed first: more may arrive during the requests, and then the keyset is in use.
    const held = await stock.keysOf(keysetId);
    const active = await this.#activeKeys(signal);
    // Where the mint cannot be asked without the login, the last refusal of a call has to do.
    if (active ? active.some(({ id }) => id === keysetId) : remedy) return false;
    if (suspicion === 'if-trial-fails' && !(await orAbort(this.#failsTrial(keysetId), signal))) return false;
    await stock.drop(held);
    return true;
  }

  /** For a caller that never hears of refusals: drops the BATs of every keyset that is no longer active. */
  async dropRetired(signal: AbortSignal): Promise<void> {
    const { stock } = this.#uses;
    const held = await stock.keysOf();
    const active = await this.#activeKeys(signal);
    if (active) await stock.drop(held.filter((key) => !active.some(({ id }) => stock.isOf(id, key))));
  }

  /** This comes between blind requests, so it never carries the login. */
  async #activeKeys(signal: AbortSignal): Promise<AuthKey[] | undefined> {
    const { info, keys, plain } = this.#uses;
    if ((await info.needs('GET', AUTH_KEYS)).cat) return undefined;
    return keys.active(plain, signal).catch((error: NutveilError) => {
      // A mint may begin to want the login here at any time.
      if (error.code === 'cat-required' || error.status === 401) return undefined;
      throw error;
    });
  }

  /** Calls that were refused together share one trial. */
  #failsTrial(keysetId: string): Promise<boolean> {
    const trial =
      this.#trials.get(keysetId) ?? this.#try(keysetId).finally(() => this.#trials.delete(keysetId));
    this.#trials.set(keysetId, trial);
    return trial;
  }

  async #try(keysetId: string): Promise<boolean> {
    const { core, lifetime, mint } = this.#context;
    const { info, plain, stock } = this.#uses;
    const { rules, version } = info.current;
    const trial = await core.call('batTrial', { rules });
    if (!trial) return false;
    const [spare] = await stock.remove(1, undefined, keysetId);
    // With none left there is nothing to lose.
    if (!spare) return true;
    const sent = { bat: { id: keysetId, header: spare.header } };
    const reply = await plain.send(mint + trial.path, { ...jsonRequest(trial.body), signal: lifetime }, sent);
    const { code } = await core.call('classify', { exchange: exchangeOf(version, trial.path, reply, sent) });
    return code === 'bat-refused';
  }
}
