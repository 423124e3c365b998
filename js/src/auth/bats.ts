// `auth.bats`: what an app can do with BATs by hand.
import { type CallOptions, integer, list, text } from '../arguments.js';
import type { Context } from '../context.js';
import type { ProofState } from '../core/calls.js';
import { NutveilError } from '../errors.js';
import { textOf } from '../http.js';
import { type MintClient, refusalError } from './client.js';
import { MAX_BATS } from './options.js';
import type { Pool } from './pool.js';
import type { Stock } from './stock.js';
import type { TopUp } from './top-up.js';

export interface TopUpOptions extends CallOptions {
  /** Called with the pool's size after each batch. */
  onProgress?: ((count: number) => void) | undefined;
  /** Accepts an auth key that has changed under the same keyset id. */
  acceptKeyChange?: boolean | undefined;
}

export interface Bats {
  count(): Promise<number>;
  /** Mints whole batches until the pool holds `poolSize`, and returns its size. */
  topUp(options?: TopUpOptions): Promise<number>;
  /** Takes one BAT out of the pool, ready for a Blind-auth header. */
  take(options?: CallOptions): Promise<string>;
  /** Asks the mint about BATs, without spending them. A proposal that no released mint serves. */
  checkState(bats: readonly string[], options?: CallOptions): Promise<ProofState[]>;
  /** Burns a BAT at the mint: the one given, or one from the pool. Part of the same proposal. */
  spend(bat?: string, options?: CallOptions): Promise<void>;
  /** Takes BATs out of the pool, with their DLEQ proofs, as text for another user. */
  export(count: number): Promise<string>;
  /** Verifies and stores exported BATs. Returns how many were new. */
  import(exported: string, options?: CallOptions): Promise<number>;
}

interface Uses {
  plain: MintClient;
  stock: Stock;
  topUp: TopUp;
  pool: Pool;
}

export function createBats(context: Context, { plain, stock, topUp, pool }: Uses): Bats {
  const { core } = context;
  // A mark outlives an imported BAT, so that importing the text again cannot make it go out twice.
  const markOf = (ref: string) => `${context.prefix}imported/${ref}`;
  const decode = (bat: string) => core.call('decodeBat', { text: text('A BAT', bat) });

  async function ask(route: string, body: string, signal: AbortSignal | undefined): Promise<string> {
    const path = `/v1/auth/blind/${route}`;
    const { reply, refusal } = await plain.exchange({ path, body, signal });
    if (!refusal) return textOf(reply);
    if ([404, 405, 501].includes(reply.status)) {
      throw new NutveilError(
        'unsupported',
        `This mint does not serve ${path}, which is only a proposal.`,
        refusal,
      );
    }
    if (reply.status !== 400) throw refusalError(refusal);
    throw new NutveilError('bat-refused', 'The mint says that the BAT is spent or not valid.', refusal);
  }

  const bats: Bats = {
    count: () => stock.count(),
    async topUp({ signal, onProgress, acceptKeyChange } = {}) {
      if (acceptKeyChange) await topUp.acceptKeyChange(context.signal(signal));
      return topUp.fill(topUp.target, context.signal(signal), onProgress);
    },
    take: async ({ signal } = {}) => (await pool.take(context.signal(signal))).header,
    async checkState(given, { signal } = {}) {
      if (integer('The number of BATs', list('bats', given).length, 0, MAX_BATS) === 0) return [];
      const decoded = await Promise.all(given.map(decode));
      const reply = await ask('checkstate', await core.call('batStatesBody', { bats: decoded }), signal);
      return core.call('parseStates', { reply, proofs: decoded });
    },
    async spend(given, options = {}) {
      const bat = await decode(given ?? (await bats.take(options)));
      const reply = await ask('spend', await core.call('spendBatBody', { bat }), options.signal);
      await core.call('checkBatSpent', { bat, reply });
    },
    async export(count) {
      await core.start();
      const taken = await stock.remove(integer('count', count, 1, MAX_BATS), (transaction, entries) => {
        for (const { ref } of entries) transaction.delete(markOf(ref));
      });
      if (taken.length > 0) return core.call('exportBats', { bats: taken.map(({ bat }) => bat) });
      throw new NutveilError(
        'insufficient-funds',
        `The pool holds fewer than ${count} BATs. Top it up, or export fewer.`,
      );
    },
    async import(exported, { signal } = {}) {
      const pasted = text('The exported BATs', exported);
      const verified = await core.call('importBats', {
        text: pasted,
        authKeys: await topUp.activeKeys(context.signal(signal)),
      });
      const distinct = [...new Map(verified.map((entry) => [entry.ref, entry])).values()];
      return stock.add(async (transaction) => {
        const marks = await transaction.getAll(distinct.map(({ ref }) => markOf(ref)));
        const unseen = distinct.filter((_, i) => !marks[i]);
        for (const { ref } of unseen) transaction.put(markOf(ref), true);
        return unseen;
      });
    },
  };
  return bats;
}
