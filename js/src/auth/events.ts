import type { NutveilError } from '../errors.js';

export type AuthStatus = 'not-required' | 'login-required' | 'ready';

/** One request as the mint or a service saw it, without its credentials' values. */
export interface RequestEvent {
  method: string;
  url: string;
  credentials: ('cat' | 'bat' | 'bearer')[];
  /** Missing if no reply came. */
  status: number | undefined;
}

export interface AuthEvents {
  /** The status, the login or the policy has changed. From any tab. */
  status: AuthStatus;
  /** The number of BATs has changed. From any tab. */
  bats: number;
  /** This tab has sent a request to the mint or a service. */
  request: RequestEvent;
  /** Background work has failed, or with 'password-required' has stopped for good. */
  error: NutveilError;
}
