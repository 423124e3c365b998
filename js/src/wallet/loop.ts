// The loop around the state machine in sdk/internal/machine: it lends records, commits what a step
// changed, and only then performs the step's action. It knows no operation from another.
import type { Access } from '../auth/access.js';
import type { Context } from '../context.js';
import type * as Go from '../core/calls.js';
import { type ErrorFacts, ignore, NutveilError, named } from '../errors.js';
import type { Transaction } from '../store/database.js';
import { orAbort, sleep, throwIfAborted } from '../timing.js';
import { type Clients, Courier, failureOf } from './courier.js';
import { HeldLock } from './held-lock.js';
import type { Ledger } from './ledger.js';
import { Subscription } from './socket.js';
import type { WalletOptions } from './types.js';

export interface Running {
  signal: AbortSignal;
  onProgress?: ((progress: Go.StepProgress) => void) | undefined;
  /** Has one of the call's signers sign. */
  sign?: ((signing: Go.StepSigning, signal: AbortSignal) => Promise<string[]>) | undefined;
}

type Outcome = { [Part in keyof Go.StepResult]-?: NonNullable<Go.StepResult[Part]> };

/** Where a task starts or stands. */
type Place = Pick<Go.StepInput, 'job' | 'task' | 'event'>;

type LoopAt = (mint: string) => Promise<Loop>;
type Held = { lock: HeldLock; subscription: Subscription };

export interface LoopParts extends Pick<WalletOptions, 'sockets' | 'transports'> {
  /** Without a seed it can only load keysets. */
  seed?: string;
  /** A loop for jobs that span mints has no `auth`, and finds the others' with `loopAt`. */
  auth?: Clients & Pick<Access, 'info' | 'status'>;
  loopAt?: LoopAt;
}

export class Loop {
  readonly #context: Context;
  readonly #ledger: Ledger;
  readonly #parts: LoopParts;
  readonly #courier: Courier;

  constructor(context: Context, ledger: Ledger, parts: LoopParts) {
    this.#context = context;
    this.#ledger = ledger;
    this.#parts = parts;
    this.#courier = new Courier(context, parts.auth, parts.transports ?? []);
  }

  /** Runs a call of the app's. Each job sets the parts of the result that its method reads. */
  call(job: Go.StepJob, signal: AbortSignal | null | undefined, hooks?: Omit<Running, 'signal'>) {
    return this.run({ job }, { signal: this.#context.signal(signal), ...hooks }) as Promise<Outcome>;
  }

  async run(start: Place, running: Running): Promise<Go.StepResult> {
    const { result, failure, operation, pending } = await this.#runTask(start, running);
    if (failure) throw errorOf(failure, operation, pending !== undefined);
    return result as Go.StepResult;
  }

  async #runTask(start: Place, running: Running): Promise<Go.StepOutput> {
    const { signal, onProgress } = running;
    const held = { lock: new HeldLock(this.#context), subscription: new Subscription() };
    let output: Go.StepOutput = {};
    try {
      throwIfAborted(signal);
      for (let place = start; ; ) {
        // A later step may hold a reply, which is stored whatever the signal says.
        output = await this.#step(place, output.reads ?? [], place === start ? signal : undefined);
        if (output.progress) onProgress?.(output.progress);
        if (!output.task) return output;
        const event = await this.#act(output, held, running);
        place = { task: output.task, ...(event && { event }) };
      }
    } catch (error) {
      // Also an app's own store or callback can fail after money has moved.
      throw output.pending === undefined ? error : errorOf(named(error), output.pending, true);
    } finally {
      held.lock.release();
      held.subscription.close();
    }
  }

  async #step(place: Place, reads: string[], signal: AbortSignal | undefined): Promise<Go.StepOutput> {
    const { core, db, mint, former, prefix } = this.#context;
    const { auth, seed, sockets, transports = [] } = this.#parts;
    const { unit, prefix: wallet } = this.#ledger;
    const setting = {
      mint,
      unit,
      place: { mint: prefix, wallet },
      former,
      ...(auth && { info: auth.info.current }),
      lockedOut: auth?.status.current === 'login-required',
      sockets: !!sockets,
      transports: transports.map(({ type }) => type),
    };
    const step = async (transaction: Transaction) => {
      const records: Go.StoredRecords = {};
      const entropy = crypto.getRandomValues(new Uint32Array(8)).join();
      const input = { ...place, setting, records, now: Date.now(), entropy };
      for (let need = reads.length > 0 ? reads : this.#ledger.indexKeys; ; ) {
        const values = await transaction.getAll(need);
        for (const [i, key] of need.entries()) records[key] = values[i] ?? null;
        const stepped = await core.call('step', { ...(seed && { seed }), input });
        for (const [key, value] of Object.entries(stepped.changes ?? {}))
          transaction.put(key, value ?? undefined);
        if (!stepped.need) return stepped;
        need = stepped.need;
      }
    };
    // Where a store's locks do not hold, records read at different moments can look damaged.
    const looksDamaged = ({ failure }: Go.StepOutput) => failure?.code === 'storage-damaged';
    const output = await db.transact('ledger', step, looksDamaged, signal);
    this.#ledger.announce(Object.keys(output.changes ?? {}));
    return output;
  }

  async #act(
    output: Go.StepOutput,
    held: Held,
    { signal, sign }: Running,
  ): Promise<Go.StepEvent | undefined> {
    const { hold, wait, listen, send, run, errands, ahead } = output;
    const getReady = async () => {
      await held.lock.change(hold, signal);
      if (wait)
        await (listen
          ? held.subscription.wait(wait, this.#context.mint, listen, signal)
          : sleep(wait, signal));
      throwIfAborted(signal);
    };
    if (send) {
      const { seed } = this.#parts;
      if (ahead && seed) this.#context.core.call('deriveAhead', { seed, run: ahead }).catch(ignore);
      return this.#courier.carry(send, getReady, signal);
    }
    if (errands) return { kind: 'returned', ended: await this.#runErrands(errands, output.grace, signal) };
    await getReady();
    if (output.sign && sign)
      return { kind: 'returned', signatures: await orAbort(sign(output.sign, signal), signal) };
    if (!run) return undefined;
    const { result, failure } = await this.#runTask({ task: run }, { signal });
    throwIfAborted(signal);
    return { kind: 'returned', ...(result && { result }), ...(failure && { failure }) };
  }

  /** An errand that is stopped ends like any other, so that the machine learns what it has left pending. */
  async #runErrands(
    errands: Go.StepErrand[],
    grace: number | undefined,
    given: AbortSignal,
  ): Promise<Go.StepEnded[]> {
    const lateness = new AbortController();
    const tooSlow = () =>
      lateness.abort(new NutveilError('timeout', 'The mint was much slower than the others.'));
    let timer: ReturnType<typeof setTimeout> | undefined;
    const runOne = async ({ mint, task }: Go.StepErrand): Promise<Go.StepEnded> => {
      try {
        const either = AbortSignal.any([given, lateness.signal]);
        const loop = mint ? await orAbort((this.#parts.loopAt as LoopAt)(mint), either) : this;
        const result = await loop.run({ task }, { signal: loop.#context.signal(either) });
        if (grace) timer ??= setTimeout(tooSlow, grace);
        return { result };
      } catch (error) {
        const { operationId: operation = '', pending, mint: at = mint } = named(error);
        return { failure: { ...failureOf(error), mint: at }, operation, pending: pending ? operation : '' };
      }
    };
    return Promise.all(errands.map(runOne)).finally(() => clearTimeout(timer));
  }
}

function errorOf(
  { code, message, status, mintCode, detail, mint }: ErrorFacts & Pick<NutveilError, 'code' | 'message'>,
  operationId: string | undefined,
  pending: boolean,
): NutveilError {
  // Without this, a user might take the error for an end, and pay again.
  const goesOn = ' The operation stays pending, and may still finish.';
  const text = message.replace(goesOn, '') + (pending ? goesOn : '');
  return new NutveilError(code, text, { status, mintCode, detail, mint, operationId, pending });
}
