// Puts a wallet together. For an existing wallet it waits for neither the network nor the core.
import { invalidArgument, list, optionalText, text } from '../arguments.js';
import { type Access, createAccess } from '../auth/access.js';
import { readSettings } from '../auth/options.js';
import type { Context } from '../context.js';
import { hasCode, ignore } from '../errors.js';
import { chooseIdentity, keepIdentity } from '../identity.js';
import { later } from '../timing.js';
import { Ledger } from './ledger.js';
import { Loop } from './loop.js';
import { startTicking } from './ticker.js';
import type { WalletOptions } from './types.js';

export interface Opened {
  auth: Access;
  ledger: Ledger;
  loop: Loop;
}

/** Lets the app's first calls reach the core before the slow derivations do. */
const PREPARE_AFTER = 250;

export function unitOf(given: string | undefined): string {
  const unit = text('unit', given ?? 'sat')
    .trim()
    .toLowerCase();
  if (!unit || unit.length > 64)
    throw invalidArgument("unit must be from 1 to 64 characters, such as 'sat'.");
  return unit;
}

export function transportsOf({ transports = [] }: Pick<WalletOptions, 'transports'>) {
  if (
    list('transports', transports).some(
      (one) => typeof one?.type !== 'string' || typeof one.deliver !== 'function',
    )
  )
    throw invalidArgument('A transport must have a type and a function deliver.');
  return [...transports];
}

export async function openWallet(context: Context, options: WalletOptions): Promise<Opened> {
  const unit = unitOf(options.unit);
  const transports = transportsOf(options);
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
  const inBackground = options.background !== false;
  const loadKeysets = () =>
    new Loop(context, ledger, { auth }).run({ job: { loadKeysets: {} } }, { signal: context.lifetime });
  if (!(await ledger.terms())) {
    // A mint may keep even its keys behind the login.
    await loadKeysets().catch((error) => hasCode(error, 'login-required') || Promise.reject(error));
  } else if (inBackground) {
    loadKeysets().catch(ignore);
  }
  // Last, so that an open that fails does not tie the database to a mnemonic that nobody has seen.
  const { seed } = await keepIdentity(context, chosen, given);

  const loop = new Loop(context, ledger, { auth, seed, transports, sockets: options.sockets });
  if (inBackground) startTicking(context, loop, ledger.prefix);
  const cancel = later(PREPARE_AFTER, () => prepareKeys(context, ledger, seed).catch(ignore));
  context.lifetime.addEventListener('abort', cancel);
  return { auth, ledger, loop };
}

/** Derives the BIP-32 accounts before a user waits for them. */
async function prepareKeys({ core }: Context, ledger: Ledger, seed: string): Promise<void> {
  const active = (await ledger.terms())?.active;
  await core.call('prepareKeys', { seed, keysetIds: active ? [active] : [] });
}
