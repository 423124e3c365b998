import { integer } from '../arguments.js';
import type { Context } from '../context.js';
import type { Emitter } from '../emitter.js';
import { hasCode, ignore, isTransient, named } from '../errors.js';
import type { AuthEvents } from './events.js';
import { type MintInfo, policyChanged } from './info.js';
import { MAX_BATS } from './options.js';
import type { Pool } from './pool.js';
import type { Session } from './session.js';
import type { Status } from './status.js';
import type { TopUp } from './top-up.js';

/** The AuthProvider of cashu-ts 4. */
export interface AuthProvider {
  getBlindAuthToken(input: { method: 'GET' | 'POST'; path: string }): Promise<string>;
  ensure(minTokens: number): Promise<void>;
  getCAT(): string | undefined;
  setCAT(cat: string | undefined): void;
  ensureCAT(minValiditySec?: number): Promise<string | undefined>;
}

interface Uses {
  events: Emitter<AuthEvents>;
  info: MintInfo;
  status: Status;
  session: Session;
  topUp: TopUp;
  pool: Pool;
}

const ROTATION_CHECK_INTERVAL = 10_000;

export function createAuthProvider(
  { lifetime }: Context,
  { events, info, pool, session, status, topUp }: Uses,
): AuthProvider {
  // cashu-ts does not report a refused BAT, so a rotation has to be looked for. Calls that come
  // together wait for the same look, or all but the first would take dead BATs.
  let lookedAt = 0;
  let looking: Promise<unknown> | undefined;
  const lookForRotation = () => {
    lookedAt = Date.now();
    looking = pool.dropRetired(lifetime).catch((error) => {
      if (!isTransient(error)) throw error;
    });
    return looking.finally(() => {
      looking = undefined;
    });
  };
  // setCAT cannot wait for the database, so its value stands in until that is written.
  let setting: { cat: string | undefined; written: Promise<unknown> } | undefined;
  return {
    async getBlindAuthToken() {
      await setting?.written;
      await (Date.now() - lookedAt > ROTATION_CHECK_INTERVAL ? lookForRotation() : looking);
      return (await pool.take(lifetime)).header;
    },
    async ensure(minTokens) {
      const least = integer('minTokens', minTokens, 0, MAX_BATS);
      await setting?.written;
      await lookForRotation();
      await topUp.fill(least, lifetime);
    },
    // cashu-ts does not say which route the CAT is for, so a changed policy withholds it from all.
    getCAT: () => (status.policyChanged ? undefined : setting ? setting.cat : status.accessToken),
    setCAT(cat) {
      const write = async () =>
        cat === undefined
          ? session.end(await session.read())
          : session.begin({ accessToken: cat }, info.current);
      const written = (setting?.written ?? Promise.resolve())
        .then<unknown>(write)
        .catch((error) => events.emit('error', named(error)))
        .then(() => {
          if (setting?.written === written) setting = undefined;
        });
      setting = { cat, written };
    },
    async ensureCAT() {
      await setting?.written;
      if (status.policyChanged) throw policyChanged();
      return session
        .token()
        .catch((error) => (hasCode(error, 'login-required') ? ignore() : Promise.reject(error)));
    },
  };
}
