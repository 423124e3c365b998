// `changePassword`, for both kinds of wallet.
import { invalidArgument } from './arguments.js';
import { isLoginKey } from './auth/records.js';
import type { Base } from './base.js';
import { reseal } from './store/reseal.js';

/** `given` is the call's arguments, so that a forgotten one is not taken for `undefined`. */
export async function changePassword(base: Base, given: readonly unknown[]): Promise<void> {
  const [next] = given;
  if (given.length === 0 || next === '' || (next !== undefined && typeof next !== 'string')) {
    throw invalidArgument(
      'The new password must be a string that is not empty. To remove it, pass undefined.',
    );
  }
  await base.finishFirst(reseal(base.db, next, isLoginKey, base.lifetime));
}
