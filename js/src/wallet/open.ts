// Puts a wallet's parts together. For an existing wallet it waits for neither the network nor the core.
import { invalidArgument, optionalText, text } from '../arguments.js';
import { createAccess } from '../auth/access.js';
import { readSettings } from '../auth/options.js';
import type { Context } from '../context.js';
import { hasCode, ignore } from '../errors.js';
import { chooseIdentity, keepIdentity } from '../identity.js';
import { Keysets } from './keysets.js';
import { Ledger } from './ledger.js';
import type { WalletParts } from './parts.js';
import type { WalletOptions } from './types.js';

export async function openParts(context: Context, options: WalletOptions): Promise<WalletParts> {
  const unit = text('unit', options.unit ?? 'sat')
    .trim()
    .toLowerCase();
  if (!unit || unit.length > 64)
    throw invalidArgument("unit must be from 1 to 64 characters, such as 'sat'.");
  const settings = readSettings(options.auth ?? {});
  const given = {
    mnemonic: optionalText('mnemonic', options.mnemonic),
    passphrase: optionalText('passphrase', options.passphrase),
  };
  const auth = createAccess(context, settings);
  // The first time, the request for the mint's info runs beside the download of the core.
  const [chosen] = await Promise.all([chooseIdentity(context, given), auth.loadInfo()]);
  await auth.start();

  const ledger = new Ledger(context, unit);
  const keysets = new Keysets(context, auth.client, unit, ledger.prefix);
  if (!(await keysets.stored())) {
    // A mint may keep even its keys behind the login.
    await keysets
      .refresh(context.lifetime)
      .catch((error) => hasCode(error, 'login-required') || Promise.reject(error));
  } else if (options.background !== false) {
    keysets.refresh(context.lifetime).catch(ignore);
  }
  // Last, so that an open that fails does not tie the database to a mnemonic that nobody has seen.
  const { seed } = await keepIdentity(context, chosen, given);
  return { ...context, unit, seed, auth, keysets, ledger };
}
