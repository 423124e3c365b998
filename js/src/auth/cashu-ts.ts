import { integer } from '../arguments.js';
import type { Context } from '../context.js';
import { hasCode, ignore, isTransient, named } from '../errors.js';
import { MAX_BATS } from './options.js';
import type { AuthParts } from './parts.js';

/** The AuthProvider of cashu-ts 4. */
export interface AuthProvider {
  getBlindAuthToken(input: { method: 'GET' | 'POST'; path: string }): Promise<string>;
  ensure(minTokens: number): Promise<void>;
  getCAT(): string | undefined;
  setCAT(cat: string | undefined): void;
  ensureCAT(minValiditySec?: number): Promise<string | undefined>;
}

const ROTATION_CHECK_INTERVAL = 60_000;

export function createAuthProvider(
  { lifetime }: Context,
  { events, info, pool, session, status, topUp }: AuthParts,
): AuthProvider {
  let checkedAt = 0;
  // setCAT cannot wait for the database, so its value stands in until that is written.
  let setting: { cat: string | undefined; written: Promise<unknown> } | undefined;
  return {
    async getBlindAuthToken() {
      await setting?.written;
      // cashu-ts does not report a refused BAT, so a rotation has to be looked for.
      if (Date.now() - checkedAt > ROTATION_CHECK_INTERVAL) {
        checkedAt = Date.now();
        await pool.dropRetired(lifetime).catch((error) => isTransient(error) || Promise.reject(error));
      }
      return (await pool.take(lifetime)).header;
    },
    async ensure(minTokens) {
      await setting?.written;
      await topUp.fill(integer('minTokens', minTokens, 0, MAX_BATS), lifetime);
    },
    getCAT: () => (setting ? setting.cat : status.accessToken),
    setCAT(cat) {
      const write = () =>
        cat === undefined ? session.end() : session.begin({ accessToken: cat }, info.current);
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
      return session
        .token()
        .catch((error) => (hasCode(error, 'login-required') ? ignore() : Promise.reject(error)));
    },
  };
}
