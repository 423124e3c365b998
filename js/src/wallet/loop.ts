// The loop around the state machine in sdk/internal/machine: it lends records, commits what a step
// changed, and only then performs the step's action. It knows no operation from another.
import type { Access } from '../auth/access.js';
import type { Context } from '../context.js';
import type * as Go from '../core/calls.js';
import { type ErrorFacts, ignore, NutveilError, named } from '../errors.js';
import { textOf } from '../http.js';
import type { Transaction } from '../store/database.js';
import { orAbort, sleep, throwIfAborted } from '../timing.js';
import type { Ledger } from './ledger.js';

export interface Running {
  signal: AbortSignal;
  onProgress?: ((progress: Go.StepProgress) => void) | undefined;
  /** Has one of the call's signers sign. */
  sign?: ((signing: Go.StepSigning, signal: AbortSignal) => Promise<string[]>) | undefined;
}

/** Where a task starts or stands. */
type Place = Pick<Go.StepInput, 'job' | 'task' | 'event'>;

export class Loop {
  readonly #context: Context;
  readonly #auth: Pick<Access, 'client' | 'plain' | 'info' | 'status'>;
  readonly #ledger: Ledger;
  readonly #seed: { seed?: string };

  /** Without a seed it can only load keysets. */
  constructor(context: Context, auth: Access, ledger: Ledger, seed?: string) {
    this.#context = context;
    this.#auth = auth;
    this.#ledger = ledger;
    this.#seed = seed === undefined ? {} : { seed };
  }

  async run(start: Place, running: Running): Promise<Go.StepResult> {
    const { result, failure, operation, pending } = await this.#runTask(start, running);
    if (failure) throw errorOf(failure, operation, pending !== undefined);
    return result as Go.StepResult;
  }

  async #runTask(start: Place, running: Running): Promise<Go.StepOutput> {
    const { signal, onProgress } = running;
    const lock = new HeldLock(this.#context);
    let output: Go.StepOutput = {};
    try {
      throwIfAborted(signal);
      for (let place = start; ; ) {
        output = await this.#step(place, output.reads ?? []);
        if (output.progress) onProgress?.(output.progress);
        if (!output.task) return output;
        const event = await this.#act(output, lock, running);
        place = { task: output.task, ...(event && { event }) };
      }
    } catch (error) {
      // Also an app's own store or callback can fail after money has moved.
      throw output.pending === undefined ? error : errorOf(named(error), output.pending, true);
    } finally {
      lock.release();
    }
  }

  async #step(place: Place, reads: string[]): Promise<Go.StepOutput> {
    const { core, db, mint, prefix } = this.#context;
    const { unit, prefix: wallet } = this.#ledger;
    const setting = {
      mint,
      unit,
      place: { mint: prefix, wallet },
      info: this.#auth.info.current,
      lockedOut: this.#auth.status.current === 'login-required',
    };
    const step = async (transaction: Transaction) => {
      const records: Go.StoredRecords = {};
      const entropy = crypto.getRandomValues(new Uint32Array(8)).join();
      const input = { ...place, setting, records, now: Date.now(), entropy };
      for (let need = reads.length > 0 ? reads : this.#ledger.indexKeys; ; ) {
        const values = await transaction.getAll(need);
        for (const [i, key] of need.entries()) records[key] = values[i] ?? null;
        const stepped = await core.call('step', { ...this.#seed, input });
        for (const [key, value] of Object.entries(stepped.changes ?? {}))
          transaction.put(key, value ?? undefined);
        if (!stepped.need) return stepped;
        need = stepped.need;
      }
    };
    // Where a store's locks do not hold, records read at different moments can look damaged.
    const output = await db.transact('ledger', step, ({ failure }) => failure?.code === 'storage-damaged');
    this.#ledger.announce(Object.keys(output.changes ?? {}));
    return output;
  }

  async #act(
    output: Go.StepOutput,
    lock: HeldLock,
    { signal, sign }: Running,
  ): Promise<Go.StepEvent | undefined> {
    const { hold, wait, send, run, ahead } = output;
    const getReady = async () => {
      await lock.change(hold, signal);
      if (wait) await sleep(wait, signal);
      throwIfAborted(signal);
    };
    if (send) {
      const { seed } = this.#seed;
      if (ahead && seed) this.#context.core.call('deriveAhead', { seed, run: ahead }).catch(ignore);
      return this.#send(send, getReady, signal);
    }
    await getReady();
    if (output.sign && sign)
      return { kind: 'returned', signatures: await orAbort(sign(output.sign, signal), signal) };
    if (!run) return undefined;
    const { result, failure } = await this.#runTask({ task: run }, { signal });
    throwIfAborted(signal);
    return { kind: 'returned', ...(result && { result }), ...(failure && { failure }) };
  }

  /** Whatever goes wrong is an event, so that the machine learns whether the request has left. */
  async #send(call: Go.StepCall, getReady: () => Promise<void>, signal: AbortSignal): Promise<Go.StepEvent> {
    const { anonymous, patience = 1, ...request } = call;
    let hasLeft = false;
    try {
      await getReady();
      const { reply, refusal } = await (anonymous ? this.#auth.plain : this.#auth.client).exchange({
        ...request,
        signal,
        timeout: this.#context.timeout * patience,
        onSend() {
          hasLeft = true;
        },
      });
      return refusal ? { kind: 'rejected', refusal } : { kind: 'replied', reply: textOf(reply) };
    } catch (error) {
      const { code, message, status, mintCode, detail } = named(error);
      const failure = { code, message, status, mintCode, detail } as Go.StoredFailure;
      return { kind: hasLeft ? 'lost' : 'withheld', failure };
    }
  }
}

function errorOf(
  { code, message, status, mintCode, detail }: ErrorFacts & Pick<NutveilError, 'code' | 'message'>,
  operationId: string | undefined,
  pending: boolean,
): NutveilError {
  // Without this, a user might take the error for an end, and pay again.
  const goesOn = ' The operation stays pending, and may still finish.';
  const text = message.replace(goesOn, '') + (pending ? goesOn : '');
  return new NutveilError(code, text, { status, mintCode, detail, operationId, pending });
}

/** At most one lock, held from one step to a later one. */
class HeldLock {
  readonly #context: Pick<Context, 'db'>;
  #name: string | undefined;
  release: () => void = ignore;

  constructor(context: Pick<Context, 'db'>) {
    this.#context = context;
  }

  async change(name: string | undefined, signal: AbortSignal): Promise<void> {
    if (name === this.#name) return;
    this.release();
    this.#name = name;
    if (name === undefined) return;
    await new Promise<void>((granted, refused) => {
      const hold = () =>
        new Promise<void>((release) => {
          this.release = release;
          granted();
        });
      this.#context.db.lock(name, hold, signal).catch(refused);
    });
  }
}
