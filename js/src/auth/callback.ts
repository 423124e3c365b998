// Recognises the page load that a login comes back to, and finishes that login.
import type { Context } from '../context.js';
import { NutveilError } from '../errors.js';
import { parseUrl } from '../url.js';
import { type PendingLogin, type PendingLogins, STATE_PREFIX } from './pending-logins.js';
import { recordsOf } from './records.js';
import type { Session } from './session.js';

const CALLBACK_FIELDS = 'code state iss scope session_state error error_description error_uri'.split(' ');

export function isCallback(query: URLSearchParams): boolean {
  return query.has('code') || query.has('error');
}

/** Finishes the login if this page load is its callback, and tells whether this page goes on with it. */
export async function handleCallback(
  context: Context,
  logins: PendingLogins,
  session: Session,
): Promise<boolean> {
  const { address, db } = context;
  if (!address || !isCallback(address.searchParams)) return false;
  // A page may open twice at once. The second waits, and then finds the login made.
  return db.lock(recordsOf(context).logins + address.search, () => answer(address, logins, session));
}

async function answer(address: URL, logins: PendingLogins, session: Session): Promise<boolean> {
  const query = address.searchParams;
  const state = query.get('state') ?? '';
  const recent = await logins.begunWithin();
  const login = recent.find((pending) => pending.state === state);
  const isExpected = recent.some((pending) => !pending.claimed && isExpectedHere(pending, address));
  const isOurs = state.startsWith(STATE_PREFIX)
    ? !!login || state.startsWith(await logins.statePrefix())
    : isExpected;
  // A callback for another mint, or for the app's own OAuth, is left alone.
  if (!isOurs) return false;

  cleanAddress(address, login?.returnTo);
  if (!login) {
    // The callback of the present login was loaded again.
    if (await session.read()) return false;
    throw new NutveilError(
      'login-failed',
      "The callback's state is not that of a login begun here in the last hour. Log in again. " +
        "If the store ends with the page, as a MemoryStore does, use the flow 'popup' or 'device'.",
    );
  }
  const current = await logins.amend(state, ({ popup }) => popup === 'watched' && { callback: `${query}` });
  if (current?.popup !== 'watched') await logins.complete(state, query);
  if (login.popup) close();
  return !login.popup;
}

/** Whether a callback with a foreign state can only be meant for this login, and not for the app's own OAuth. */
function isExpectedHere(login: PendingLogin, address: URL): boolean {
  const issuer = address.searchParams.get('iss') ?? login.discovery;
  return (
    !login.popup &&
    new URL(login.redirectUri).pathname === address.pathname &&
    parseUrl(issuer)?.origin === new URL(login.discovery).origin
  );
}

/** Takes the code out of the address bar, and brings back the query and fragment that the page had. */
function cleanAddress(callback: URL, returnTo: string | undefined): void {
  const address = new URL(location.href);
  // A router may have moved on meanwhile, and then its address stays.
  if (
    address.searchParams.get('state') !== callback.searchParams.get('state') ||
    !isCallback(address.searchParams)
  )
    return;
  for (const name of CALLBACK_FIELDS) address.searchParams.delete(name);
  const goesBack = returnTo && new URL(returnTo).pathname === address.pathname;
  history.replaceState(history.state, '', goesBack ? returnTo : address);
}
