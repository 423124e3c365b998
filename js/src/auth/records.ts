// The records that more than one layer of authentication reads.
// docs/contributing/stored-format.md lists them all.
import type { Context } from '../context.js';
import type { Span } from '../core/calls.js';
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

/** Whether a record is a login's. Whoever asks the provider for its tokens holds the lock of the same name. */
export const isLoginKey = (key: string): boolean => /^mint\/[^/]+\/(session$|login\/)/.test(key);

export interface StoredTopUps {
  batches: number;
  quietFrom?: number;
  quietUntil: number;
}

/** How far a clock may step back without voiding the times that it gave. */
const CLOCK_STEP = 60_000;

/**
 * When the BAT under a key becomes usable, or 0 if it is. A hold beyond today's `separation` is void:
 * the app has shortened that, or the clock was set back.
 */
export function heldUntil(key: string, separation: Span | undefined): number {
  const until = Number(/@(\d+)$/.exec(key)?.[1] ?? 0);
  const left = until - Date.now();
  return separation && left > 0 && left <= separation.most + CLOCK_STEP ? until : 0;
}

/** When the first of these BATs becomes usable: 0 if one is, and Infinity if there is none. */
export function firstUsable(keys: string[], separation: Span | undefined): number {
  return keys.reduce((first, key) => Math.min(first, heldUntil(key, separation)), Infinity);
}

/** A time from a clock that was ahead could be years off, so it counts as over. */
export function quietOf({ quietFrom = 0, quietUntil }: StoredTopUps): number {
  return quietFrom > Date.now() + CLOCK_STEP ? Date.now() : quietUntil;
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
