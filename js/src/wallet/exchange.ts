// Finds out what became of a journalled request: by sending it, and, whenever the reply is not a
// verified success, by asking the mint for the state of its quote, inputs and outputs.
import { REPEAT_DELAYS, refusalError } from '../auth/client.js';
import type { Attempt, Evidence, Plan, Refusal, Verdict } from '../core/calls.js';
import { ignore, isTransient, type NutveilError } from '../errors.js';
import { textOf } from '../http.js';
import { sleep, unixNow } from '../timing.js';
import { askQuote, askStates, statesOf, type WalletParts } from './parts.js';
import type { Entry } from './record.js';

export interface Conduct {
  signal: AbortSignal;
  /** The plan was made just now, so its request has never left. */
  fresh: boolean;
  /** Only ask, never send, and settle for what can be had. */
  giveUp: boolean;
}

export interface Resolution {
  verdict: Verdict;
  refusal?: Refusal | undefined;
}

const PAYMENT_TIMEOUT_FACTOR = 10;

/** These refusals come from the door: the mint has not looked at the request, which can wait. */
const AT_THE_DOOR = [
  'cat-required',
  'cat-refused',
  'bat-required',
  'bat-rate-limited',
  'rate-limited',
  'key-login-refused',
];

export class Exchange {
  readonly #wallet: WalletParts;
  readonly #entry: Entry;
  readonly #plan: Plan;
  readonly #conduct: Conduct;
  readonly #isMelt: boolean;
  #mayHaveRun: boolean;
  #accepted: boolean;

  constructor(wallet: WalletParts, entry: Entry, plan: Plan, conduct: Conduct) {
    this.#wallet = wallet;
    this.#entry = entry;
    this.#plan = plan;
    this.#conduct = conduct;
    this.#isMelt = plan.path === '/v1/melt/bolt11';
    this.#mayHaveRun = !conduct.fresh;
    this.#accepted = entry.accepted ?? false;
  }

  /** Throws if the outcome is still unknown. The journal then stays as it is. */
  async resolve(): Promise<Resolution> {
    const { fresh, giveUp, signal } = this.#conduct;
    const delays = [...REPEAT_DELAYS];
    let refusal: Refusal | undefined;
    for (let send = fresh || this.#canReplay; ; ) {
      if (send) {
        const sent = await this.#send();
        if (sent.verdict && sent.verdict.outcome !== 'unclear') return { verdict: sent.verdict };
        refusal = sent.refusal;
        if (sent.failure) {
          this.#mayHaveRun = true;
          // A timeout has taken long enough for one more round to be the last.
          const delay = sent.failure.code === 'timeout' ? delays.splice(0)[0] : delays.shift();
          if (delay === undefined) throw sent.failure;
          await sleep(delay, signal);
          if (this.#canReplay) continue;
        }
      }
      const verdict = await this.#review();
      // The mint may still be at work on the request whose reply was lost.
      const delay = verdict.outcome === 'pending' && !this.#isMelt ? delays.shift() : undefined;
      send = verdict.outcome === 'untouched' && !refusal && !giveUp && !this.#isPaymentOver;
      if (delay !== undefined) await sleep(delay, signal);
      else if (!send) return { verdict, refusal };
    }
  }

  /** A mint with NUT-19 repeats its reply. For a melt that reply could be an outdated "pending". */
  get #canReplay(): boolean {
    const { info, status } = this.#wallet.auth;
    const { cached, features } = info.current;
    if (this.#isMelt || this.#conduct.giveUp || !cached.includes(this.#plan.path)) return false;
    return !features.restore || (!this.#accepted && status.current !== 'login-required');
  }

  /** A payment that the mint has tried, or whose quote has lapsed, is not started again behind the user's back. */
  get #isPaymentOver(): boolean {
    const expiry = this.#entry.quote?.expiry || Infinity;
    return this.#isMelt && (this.#accepted || (!this.#conduct.fresh && unixNow() > expiry));
  }

  async #attempt(): Promise<Partial<Attempt>> {
    const { auth, keysets } = this.#wallet;
    const { held, quote } = this.#entry;
    const keys = await keysets.storedKeys(this.#plan.keysetId);
    return {
      plan: { ...this.#plan, body: '' },
      inputs: held,
      ...(quote && { quote }),
      keys,
      requireDleq: auth.info.current.features.dleq,
    };
  }

  async #send(): Promise<{ verdict?: Verdict; refusal?: Refusal; failure?: NutveilError }> {
    const { auth, core, timeout } = this.#wallet;
    const { path, body } = this.#plan;
    const request = { path, body, signal: this.#conduct.signal, movesMoney: true };
    let reply: string;
    try {
      const answer = await auth.client.exchange({
        ...request,
        timeout: timeout * (this.#isMelt ? PAYMENT_TIMEOUT_FACTOR : 1),
      });
      const { refusal } = answer;
      if (refusal && (refusal.remedy === 'repeat' || AT_THE_DOOR.includes(refusal.code)))
        throw refusalError(refusal);
      if (refusal) return { refusal };
      reply = textOf(answer.reply);
    } catch (error) {
      if (isTransient(error)) return { failure: error };
      throw error;
    }
    let verdict: Verdict | undefined;
    try {
      verdict = await core.call('settle', { attempt: await this.#attempt(), reply });
      // A few units are not worth naming the user for.
      if (!verdict.maybeMoreChange || auth.info.current.policy.restore === 'identified') return { verdict };
      // The payment is made either way, so a failure of this further question does not hold it up.
      return { verdict: (await this.#recountChange(reply).catch(ignore)) ?? verdict };
    } finally {
      if (verdict?.outcome !== 'done') await this.#markAccepted();
    }
  }

  async #recountChange(reply: string): Promise<Verdict> {
    const evidence = { quote: reply, ownReply: true, mayHaveRun: true, accepted: true, giveUp: false };
    const restored = await this.#askRestored();
    return this.#wallet.core.call('review', {
      attempt: await this.#attempt(),
      evidence: { ...evidence, restored },
    });
  }

  /** Empty if there is nothing to ask for, or the mint lacks NUT-09. */
  async #askRestored(): Promise<string> {
    const { auth, core } = this.#wallet;
    const { outputs } = this.#plan;
    if (outputs.length === 0 || !auth.info.current.features.restore) return '';
    const body = await core.call('restoreBody', { outputs });
    return auth.client.query({ path: '/v1/restore', body, signal: this.#conduct.signal });
  }

  async #markAccepted(): Promise<void> {
    if (this.#accepted) return;
    this.#accepted = true;
    await this.#wallet.ledger.update(this.#entry.id, (entry) => {
      entry.accepted = true;
    });
  }

  async #review(): Promise<Verdict> {
    const first = await this.#gather();
    if (this.#mayHaveRun || this.#accepted) {
      // The request may have landed between two of the questions. A verdict that drops its outputs is asked for twice.
      return ['spent', 'taken', 'collision'].includes(first.outcome) ? this.#gather() : first;
    }
    if (first.outcome !== 'done' || this.#isMelt) return first;
    // Refused, and yet done. Either the browser sent it twice by itself, as it may on a broken
    // connection, or this seed made the very same request earlier and has spent the outputs since.
    const states = await statesOf(this.#wallet, [...first.keep, ...first.hand], this.#conduct.signal);
    if (states.every((state) => state === 'UNSPENT')) return first;
    const spent = [...this.#entry.held.keys()];
    return { ...first, outcome: spent.length > 0 ? 'spent' : 'taken', spent, keep: [], hand: [] };
  }

  async #gather(): Promise<Verdict> {
    const wallet = this.#wallet;
    const { core } = wallet;
    const { giveUp, signal } = this.#conduct;
    const { held, quote } = this.#entry;
    const attempt = await this.#attempt();
    const evidence: Partial<Evidence> = { mayHaveRun: this.#mayHaveRun, accepted: this.#accepted, giveUp };
    if (quote && this.#plan.path !== '/v1/swap') {
      evidence.quote = await askQuote(wallet, this.#isMelt ? 'melt' : 'mint', quote.id, signal);
      // A payment can be pending for hours, and each further question may cost a BAT.
      const { state } = await core.call('parseQuote', { reply: evidence.quote, quote });
      if (state === 'PENDING') {
        if (this.#isMelt) await this.#markAccepted();
        return core.call('review', { attempt, evidence });
      }
    }
    if (held.length > 0) evidence.states = await askStates(wallet, held, signal);
    evidence.restored = await this.#askRestored();
    return core.call('review', { attempt, evidence });
  }
}
