// Gives a request all that its route needs, as far as the app has accepted the mint's policy.
import { orAbort } from '../timing.js';
import type { Credentials, Sent } from './client.js';
import type { MintInfo } from './info.js';
import type { KeyLogin } from './key-login.js';
import type { Pool } from './pool.js';
import type { Session } from './session.js';

export function allCredentials(
  info: MintInfo,
  session: Session,
  keyLogin: KeyLogin,
  pool: Pool,
): Credentials {
  return {
    version: () => info.current.version,
    needs: (method, path) => info.permitted(method, path),
    async obtain(needs, refused, signal, patience) {
      const sent: Sent = {};
      if (needs.cat) sent.cat = await orAbort(session.token(refused.cat), signal);
      if (needs.bearer)
        sent.bearer = await orAbort(keyLogin.token(needs.bearer, refused.bearer, patience), signal);
      // Last, so that a login that fails does not waste one.
      if (needs.bat) sent.bat = await pool.take(signal, patience);
      // That can take long enough for the login to end.
      if (needs.bat && needs.cat) sent.cat = await orAbort(session.token(refused.cat), signal);
      return sent;
    },
    async relearn(method, path, refusal) {
      await info.reload();
      // A BAT names nobody, so it may go where the mint asks for one without listing the route.
      if (refusal.code === 'bat-required' && info.current.issuesBats) {
        info.remember(method, path, { ...(await info.needs(method, path)), bat: true });
      }
    },
    dropIfDead: (keysetId, recourse, signal) => pool.dropIfDead(keysetId, recourse, signal),
  };
}
