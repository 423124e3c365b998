// Tops the pool up in the background, at the times that Go draws and the database keeps for all tabs.
import type { Context } from '../context.js';
import type { Occasion, RefillTimes } from '../core/calls.js';
import type { Emitter } from '../emitter.js';
import { hasCode, ignore, named } from '../errors.js';
import { Alarm, between } from '../timing.js';
import type { AuthEvents } from './events.js';
import type { Settings } from './options.js';
import { recordsOf } from './records.js';
import type { Status } from './status.js';
import type { TopUp } from './top-up.js';

interface Uses {
  settings: Settings;
  events: Emitter<AuthEvents>;
  status: Status;
  topUp: TopUp;
}

export function reportFailure(events: Emitter<AuthEvents>, error: unknown): void {
  if (!hasCode(error, 'closed', 'password-required', 'login-required')) events.emit('error', named(error));
}

export function keepFilled(context: Context, { settings, events, status, topUp }: Uses): void {
  if (settings.refillDelay === false) return;
  const delay = settings.refillDelay;
  const { core, db, lifetime } = context;
  const { refill: key } = recordsOf(context);
  const alarm = new Alarm(lifetime, () => look('ticked'));

  async function follow(occasion: Occasion): Promise<void> {
    if (!status.canTopUp) return alarm.set(Infinity);
    const { below, wakeAt } = await db.transact(key, async (transaction) => {
      const times = await transaction.get<RefillTimes>(key);
      const supply = {
        occasion,
        now: Math.floor(Date.now()),
        count: status.bats,
        target: topUp.target,
        identified: status.batsNeedLogin,
        hasLogin: status.loggedIn,
        lapsesAt: Number.isFinite(status.lapsesAt) ? Math.floor(status.lapsesAt) : 0,
        delay,
        chance: between(0, 1),
        lastCallChance: between(0, 1),
      };
      const plan = await core.call('planRefill', { times, supply });
      if (JSON.stringify(plan.times) !== JSON.stringify(times)) transaction.put(key, plan.times);
      return plan;
    });
    alarm.set(wakeAt || Infinity);
    if (below === 0) return;
    await topUp.refill(below, { unrelated: status.bats > 0 }).then(
      () => follow('refilled'),
      (error) => reportFailure(events, error),
    );
  }

  // A plan fails only with the core or the database, which the app's own calls report.
  const look = (occasion: Occasion) => void follow(occasion).catch(ignore);
  // Also for a login that a popup or another tab finished, and that may have left without BATs.
  status.readings.on('read', ({ isNewLogin }) => look(isNewLogin ? 'logged-in' : 'ticked'));
  look('opened');
}
