// The real mints and the real identity provider that Nutveil is tested against. Each installs on first use.
import { startCdk } from './cdk.js';
import { startNutshell } from './nutshell.js';

export { startKeycloak } from './keycloak.js';

const mints = {
  nutshell: (options) => startNutshell({ version: '0.21.0', hasRpc: true }, options),
  'nutshell-legacy': (options) => startNutshell({ version: '0.17.0', hasRpc: false }, options),
  cdk: startCdk,
};

// Asks about one output that was never signed: every mint refuses an empty list.
const unknownOutput = { amount: 1, id: '00ffffffffffffff', B_: `02${'1'.padStart(64, '0')}` };
const gateRoute = { method: 'POST', path: '/v1/restore', body: JSON.stringify({ outputs: [unknownOutput] }) };

const outcomes = ['paid', 'failed', 'pending'];

/** The mints that the MINTS variable names, separated by commas. */
export const selectedMints = () => (process.env.MINTS || 'nutshell').split(',').map((name) => name.trim());

/**
 * Starts a mint with pretend Lightning.
 *
 * Options:
 * - `provider`: who logs users in. Without one the mint is open.
 * - `feePpk`: the input fee.
 * - `autoPay`: false leaves mint quotes unpaid.
 * - `settings`: variables for Nutshell, or `{ table: { key: value } }` for cdk's configuration.
 *
 * Returns `name`, `version`, `url`, `stop()`, `output()` and:
 * - `invoice(amountSat, outcome)`: an invoice whose melt, if it is the next, is 'paid', 'failed' or 'pending'.
 *   Nutshell restarts when the outcome changes, and 'failed' also fails its payments that are still pending.
 * - `settlePending(invoice)`: makes the payment succeed, if `canSettlePending`. Nutshell settles all at once.
 * - `rotateKeyset(feePpk, finalExpiry)`: replaces the active sat keyset. Only cdk takes the expiry, in Unix seconds.
 * - `gateRoute`: a request that burns a BAT and does nothing else. Its `body` is JSON text.
 */
export async function startMint(name, { feePpk = 100, autoPay = true, ...options } = {}) {
  if (!Object.hasOwn(mints, name))
    throw new Error(`No mint is called "${name}": use ${Object.keys(mints).join(', ')}.`);
  const mint = await mints[name]({ feePpk, autoPay, ...options });
  return {
    ...mint,
    name,
    gateRoute,
    async invoice(amountSat, outcome = 'paid') {
      if (!outcomes.includes(outcome))
        throw new Error(`No outcome is called "${outcome}": use ${outcomes.join(', ')}.`);
      return mint.invoice(amountSat, outcome);
    },
    rotateKeyset: (fee = feePpk, finalExpiry = undefined) => mint.rotateKeyset(fee, finalExpiry),
  };
}
