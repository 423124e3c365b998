// The records that more than one layer of authentication reads. docs/storage.md lists them all.
import type { Context } from '../context.js';
import type { Registration } from './provider.js';

export function recordsOf({ prefix }: Context) {
  return {
    session: `${prefix}session`,
    /** A count that voids the top-ups begun before it rose. */
    logouts: `${prefix}logouts`,
    topUps: `${prefix}top-ups`,
    refill: `${prefix}refill`,
    // The starts of keys.
    bats: `${prefix}bat/`,
    logins: `${prefix}login/`,
    bearers: `${prefix}bearer/`,
    /** Not a record: what tabs announce their changes under. */
    topic: `${prefix}auth`,
  };
}

export type Records = ReturnType<typeof recordsOf>;

export interface StoredTopUps {
  batches: number;
  quietUntil: number;
}

export interface StoredSession extends Registration {
  /** Stays the same through refreshes, and differs for every login. */
  id: string;
  accessToken: string;
  renewAt?: number | undefined;
  expiresAt?: number | undefined;
  refreshToken?: string | undefined;
  refreshExpiresAt?: number | undefined;
  /** The refresh token has been sent. If it rotates, sending it again would end the login at the provider. */
  refreshSent?: boolean;
  /** To send with a refresh. */
  scope?: string | undefined;
  /** Never read: it only tells the provider which session to end. */
  idToken?: string | undefined;
}

/** When the login ends unless it is refreshed before. Infinity if the provider has not said. */
export function lapseOf({ expiresAt, refreshToken, refreshExpiresAt }: StoredSession): number {
  return Math.max(expiresAt ?? Infinity, refreshToken ? (refreshExpiresAt ?? Infinity) : 0);
}
