// Every login-* module has `leave(mint)`, which goes to the provider, and is a top-up-* module whose
// `open` finishes that login.
import { MintAuth } from 'nutveil/auth';
import { clientOf } from './top-up-nutveil.js';

export async function leave(mint) {
  const auth = await MintAuth.open({ mint });
  // From a timer, so that this call returns before the page is gone.
  setTimeout(() => auth.login());
}

export async function open({ mint }) {
  const auth = await MintAuth.open({ mint });
  if (auth.loginError) throw auth.loginError;
  return clientOf(auth);
}
