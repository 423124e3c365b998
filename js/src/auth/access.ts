// Puts authentication together, from the bottom up. Each layer is handed only layers below it.
import type { Context } from '../context.js';
import { Emitter } from '../emitter.js';
import { hasCode, ignore } from '../errors.js';
import { AuthKeys } from './auth-keys.js';
import { createBats } from './bats.js';
import { createAuthProvider } from './cashu-ts.js';
import { MintClient, NO_CREDENTIALS } from './client.js';
import { allCredentials } from './credentials.js';
import type { AuthEvents } from './events.js';
import { MintInfo } from './info.js';
import { KeyLogin } from './key-login.js';
import { Login } from './login.js';
import type { Settings } from './options.js';
import { Pool } from './pool.js';
import { keepFilled } from './refill.js';
import { serviceFetcher } from './service.js';
import { Session } from './session.js';
import { Status } from './status.js';
import { Stock } from './stock.js';
import { TopUp } from './top-up.js';

/** A user's access to one mint, as a Wallet and a MintAuth use it. */
export type Access = ReturnType<typeof createAccess>;

/** `seed` is for key logins, in hex, if it is not the database's. Call `loadInfo` and then `start`. */
export function createAccess(context: Context, settings: Settings, seed?: string) {
  const events = new Emitter<AuthEvents>(['status', 'bats', 'request', 'error']);
  const { lifetime } = context;
  lifetime.addEventListener('abort', () => {
    if (hasCode(lifetime.reason, 'password-required')) events.emit('error', lifetime.reason);
  });
  const plain = new MintClient(context, events, NO_CREDENTIALS);
  const info = new MintInfo(context, plain, settings.noPatterns);
  const status = new Status(context, settings, events, info);

  const session = new Session(context, status);
  const keyLogin = new KeyLogin(context, settings, plain, seed);

  const keys = new AuthKeys(context, info);
  const stock = new Stock(context, settings, status);
  const topUp = new TopUp(context, { settings, events, info, session, keys, stock });
  const pool = new Pool(context, { settings, plain, info, status, keys, stock, topUp });

  const login = new Login(context, { settings, events, info, status, session, stock, topUp });

  return {
    context,
    events,
    info,
    status,
    /** Attaches none. */
    plain,
    /** Attaches the credentials that each route needs. */
    client: new MintClient(context, events, allCredentials(info, session, keyLogin, pool)),

    /** Waits for the mint only the first time. */
    async loadInfo(): Promise<void> {
      if (await info.readStored()) info.reload().catch(ignore);
      else await info.reload();
    },
    /** Waits for the provider and the mint only on a login's callback. */
    async start(): Promise<void> {
      await status.watch();
      session.settleRefresh().catch(ignore);
      await login.finishCallback();
      keepFilled(context, { settings, events, status, topUp });
    },

    // What only a MintAuth offers.
    login,
    session,
    keyLogin,
    bats: createBats(context, { plain, stock, topUp, pool }),
    fetchService: serviceFetcher(context, settings, events, pool),
    authProvider: () => createAuthProvider(context, { events, info, status, session, topUp, pool }),
  };
}
