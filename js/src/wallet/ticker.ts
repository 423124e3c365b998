// The timer behind the wallet's own looks. Their times are stored, and the core decides what is due.
import type { Context } from '../context.js';
import type { StepCause } from '../core/calls.js';
import { ignore } from '../errors.js';
import { later } from '../timing.js';
import type { Loop } from './loop.js';

/** A change may have brought a look forward. The ticks for a run of changes are one. */
const AFTER_CHANGE = 1000;
const AFTER_FAILURE = 60_000;
/** Timers stand still while a device sleeps. */
const LONGEST_WAIT = 600_000;

export function startTicking(context: Pick<Context, 'lifetime' | 'listen'>, loop: Loop, topic: string): void {
  const { lifetime: signal } = context;
  let cancelDue: () => void = ignore;
  let cancelSoon: (() => void) | undefined;

  async function tick(cause?: StepCause): Promise<void> {
    const result = await loop.run({ job: { tick: cause ? { cause } : {} } }, { signal }).catch(ignore);
    const { task, wait = AFTER_FAILURE } = result?.agenda ?? {};
    // What holds a look up is stored in its entry, where the app sees it.
    if (task) loop.run({ task }, { signal }).catch(ignore);
    cancelDue();
    if (!signal.aborted) cancelDue = later(Math.min(wait, LONGEST_WAIT), tick);
  }

  context.listen(topic, () => {
    cancelSoon ??= later(AFTER_CHANGE, () => {
      cancelSoon = undefined;
      tick();
    });
  });
  globalThis.addEventListener?.('online', () => tick('online'), { signal });
  signal.addEventListener('abort', () => {
    cancelDue();
    cancelSoon?.();
  });
  tick('opened');
}
