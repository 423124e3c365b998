// Nutshell from PyPI, on its fake Lightning backend.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../support/process.js';
import { installOnce, probe, run, runVisibly } from './install.js';
import { createInvoice } from './invoice.js';
import { withServer } from './server.js';

const paymentStates = { paid: 'SETTLED', failed: 'FAILED', pending: 'PENDING' };

// Nutshell's defaults, and the route for the service gate.
const blindRoutes = [
  'swap',
  'mint/quote/bolt11',
  'mint/bolt11',
  'mint/bolt11/batch',
  'melt/bolt11',
  'restore',
];

// The pinned coincurve has no wheels for Python 3.13 and later.
async function findPython() {
  const check = 'import ensurepip, sys, venv; assert (3, 10) <= sys.version_info < (3, 13)';
  for (const python of ['python3.11', 'python3.12', 'python3.10', 'python3']) {
    if ((await probe(python, ['-c', check])) !== undefined) return python;
  }
  throw new Error('Nutshell needs Python 3.10, 3.11 or 3.12 with venv (Debian: apt install python3-venv).');
}

/** Returns the path of a Python that has this release. */
export async function installNutshell(version) {
  const requirements = fileURLToPath(new URL(`nutshell-${version}.txt`, import.meta.url));
  const folder = await installOnce(`nutshell-${version}`, async (folder) => {
    await runVisibly(await findPython(), ['-m', 'venv', folder]);
    await runVisibly(join(folder, 'bin/pip'), ['install', '--quiet', '--no-deps', '-r', requirements]);
  });
  // The scripts in bin/ name the folder as it was called during the install, so only Python itself is used.
  return join(folder, 'bin/python');
}

export async function startNutshell({ version, hasRpc }, { provider, feePpk, autoPay, settings }) {
  const python = await installNutshell(version);
  return withServer('nutshell', async (server) => {
    const rpcPort = await freePort();
    const env = {
      MINT_LISTEN_HOST: '127.0.0.1',
      MINT_LISTEN_PORT: server.port,
      MINT_PRIVATE_KEY: randomBytes(32).toString('hex'),
      MINT_DATABASE: join(server.folder, 'mint'),
      MINT_INPUT_FEE_PPK: feePpk,
      MINT_RATE_LIMIT: false,
      MINT_QUOTE_BACKEND_CHECK_RATE_LIMIT: 0,
      MINT_RPC_SERVER_ENABLE: hasRpc,
      MINT_RPC_SERVER_ADDR: '127.0.0.1',
      MINT_RPC_SERVER_PORT: rpcPort,
      MINT_RPC_SERVER_MUTUAL_TLS: false,
      MINT_BACKEND_BOLT11_SAT: 'FakeWallet',
      FAKEWALLET_BRR: autoPay,
      FAKEWALLET_BALANCE_SAT: 1e9,
      FAKEWALLET_DELAY_INCOMING_PAYMENT: 0.1,
      FAKEWALLET_DELAY_OUTGOING_PAYMENT: 0,
      FAKEWALLET_PAY_INVOICE_STATE: 'SETTLED',
      FAKEWALLET_PAYMENT_STATE: 'SETTLED',
      ...(provider && authSettings(provider, server.folder)),
      ...settings,
    };
    const start = () => server.start(python, ['-m', 'cashu.mint'], { env, readyPath: '/v1/info' });
    await start();

    // The fake backend has one answer for all payments and one for all later checks, both read at start.
    async function setBackend(payment, check) {
      if (env.FAKEWALLET_PAY_INVOICE_STATE === payment && env.FAKEWALLET_PAYMENT_STATE === check) return;
      Object.assign(env, { FAKEWALLET_PAY_INVOICE_STATE: payment, FAKEWALLET_PAYMENT_STATE: check });
      await start();
    }

    // Nutshell settles in the background as it starts. A quote check that races with that can lose the change.
    async function settlePending() {
      if (env.FAKEWALLET_PAYMENT_STATE === 'SETTLED') return;
      const earlier = server.output().length;
      await setBackend('SETTLED', 'SETTLED');
      for (const deadline = Date.now() + 20_000; Date.now() < deadline; await sleep(40)) {
        const log = server.output().slice(earlier);
        const pending = log.match(/Checking (\d+) pending melt quotes/)?.[1];
        if (log.match(/Melt quote \S+ state:/g)?.length >= Number(pending)) return;
      }
      throw new Error('Nutshell found no pending payment to settle.');
    }

    async function rotateLive(fee) {
      const cli = 'from cashu.mint.management_rpc.cli.cli import cli; cli()';
      const args = ['-c', cli, '-i', '-h', '127.0.0.1', '-p', rpcPort, 'next-keyset', 'sat', fee];
      const { stdout, stderr } = await run(python, args.map(String), server.options());
      // The client exits with 0 even when the mint refuses.
      if (!stdout.includes('successfully')) throw new Error(`Nutshell did not rotate its keyset: ${stderr}`);
    }

    async function rotateStopped(fee) {
      await server.halt();
      const script = fileURLToPath(new URL('rotate-keyset.py', import.meta.url));
      await run(python, [script, String(fee)], server.options(env));
      await start();
    }

    return {
      version,
      canSettlePending: true,
      async invoice(amountSat, outcome) {
        const state = paymentStates[outcome];
        // A payment that succeeds at once is never checked, so earlier pending ones can stay pending.
        const keepPending = outcome === 'paid' && env.FAKEWALLET_PAYMENT_STATE === 'PENDING';
        await setBackend(state, keepPending ? 'PENDING' : state);
        return createInvoice(amountSat);
      },
      settlePending,
      rotateKeyset: hasRpc ? rotateLive : rotateStopped,
    };
  });
}

function authSettings({ discoveryUrl, clientId }, folder) {
  return {
    MINT_REQUIRE_AUTH: true,
    MINT_AUTH_OICD_DISCOVERY_URL: discoveryUrl,
    MINT_AUTH_OICD_CLIENT_ID: clientId,
    MINT_AUTH_DATABASE: join(folder, 'auth'),
    MINT_AUTH_RATE_LIMIT_PER_MINUTE: 1e6,
    // 0.17 limits BAT requests by this setting instead, even with MINT_RATE_LIMIT off.
    MINT_TRANSACTION_RATE_LIMIT_PER_MINUTE: 1e6,
    MINT_REQUIRE_BLIND_AUTH_PATHS: JSON.stringify(blindRoutes.map((route) => ['POST', `/v1/${route}`])),
  };
}
