// cdk-mintd from crates.io, on its fake Lightning backend.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { freePort } from '../../support/process.js';
import { cache, requireTool, run, runVisibly } from './install.js';
import { createInvoice } from './invoice.js';
import { withServer } from './server.js';

const version = '0.18.3';
const root = join(cache, `cdk-mintd-${version}`);
const paymentStates = { paid: 'PAID', failed: 'FAILED', pending: 'PENDING' };

// Cargo moves a binary into place only when it is complete, and locks the folder meanwhile.
async function installCrate(crate, binary, flags = []) {
  const path = join(root, 'bin', binary);
  if (existsSync(path)) return path;
  await requireTool('cargo', 'cdk is built from source: install Rust with rustup.');
  await requireTool(
    process.env.PROTOC ?? 'protoc',
    'cdk needs it to build (Debian: apt install protobuf-compiler).',
  );
  console.error(`Building ${crate} ${version} into ${root}. This takes several minutes, once.`);
  // Light optimisation shortens the build and is fast enough for tests.
  const env = { ...process.env, CARGO_PROFILE_RELEASE_OPT_LEVEL: '1', CARGO_PROFILE_RELEASE_LTO: 'off' };
  await runVisibly('cargo', ['install', crate, '--version', version, '--locked', ...flags, '--root', root], {
    env,
  });
  return path;
}

export async function installCdk() {
  const features = ['--no-default-features', '--features', 'sqlite,fakewallet,management-rpc'];
  return {
    mintd: await installCrate('cdk-mintd', 'cdk-mintd', features),
    cli: await installCrate('cdk-mint-rpc', 'cdk-mint-cli'),
  };
}

export async function startCdk({ provider, feePpk, autoPay, settings = {} }) {
  const { mintd, cli } = await installCdk();
  return withServer('cdk', async (server) => {
    const rpcPort = await freePort();
    const delay = autoPay ? 0 : 3600;
    const tables = {
      info: {
        url: server.url,
        listen_host: '127.0.0.1',
        listen_port: server.port,
        seed: 'env:MINT_SEED',
        input_fee_ppk: feePpk,
      },
      database: { engine: 'sqlite' },
      payment_backend: { backend: 'fakewallet', unit: 'sat' },
      // With a fiat unit the fake backend would fetch exchange rates.
      fake_wallet: {
        supported_units: ['sat'],
        custom_payment_methods: [],
        fee_percent: 0.02,
        reserve_fee_min: 2,
        min_delay_time: delay,
        max_delay_time: delay,
      },
      mint_management_rpc: { enabled: true, address: '127.0.0.1', port: rpcPort, allow_insecure: true },
      ...(provider && { auth: authSettings(provider) }),
    };
    for (const [name, values] of Object.entries(settings)) tables[name] = { ...tables[name], ...values };

    const file = join(server.folder, 'import.toml');
    await writeFile(file, toToml(tables));
    const env = { MINT_SEED: randomBytes(32).toString('hex') };
    const workDir = ['--work-dir', server.folder];
    await run(mintd, [...workDir, 'config', 'init', '--new-mint', '--file', file], server.options(env));
    await server.start(mintd, workDir, { env, readyPath: '/v1/info' });

    return {
      version,
      canSettlePending: false,
      // The fake backend reads a payment's fate from the invoice's description.
      async invoice(amountSat, outcome) {
        const state = paymentStates[outcome];
        const fate = {
          pay_invoice_state: state,
          check_payment_state: state,
          pay_err: false,
          check_err: false,
        };
        return createInvoice(amountSat, JSON.stringify(fate));
      },
      async settlePending() {
        throw new Error("cdk's fake backend cannot settle a pending payment; check canSettlePending first.");
      },
      async rotateKeyset(fee, finalExpiry) {
        const rotate = ['rotate-next-keyset', '--unit', 'sat', '--input-fee-ppk', String(fee)];
        if (finalExpiry) rotate.push('--final-expiry', String(finalExpiry));
        await run(cli, [...workDir, '--addr', `http://127.0.0.1:${rpcPort}`, ...rotate], server.options());
      },
    };
  });
}

// Every route but the proof state check takes a BAT, which covers the quote routes that Nutshell leaves open.
function authSettings({ discoveryUrl, clientId }) {
  return {
    auth_enabled: true,
    openid_discovery: discoveryUrl,
    openid_client_id: clientId,
    mint_max_bat: 100,
    get_mint_quote: 'blind',
    check_mint_quote: 'blind',
    mint: 'blind',
    get_melt_quote: 'blind',
    check_melt_quote: 'blind',
    melt: 'blind',
    swap: 'blind',
    restore: 'blind',
    check_proof_state: 'none',
  };
}

// TOML writes these strings, numbers, booleans and lists as JSON does.
function toToml(tables) {
  const lines = Object.entries(tables).flatMap(([name, values]) => [
    `[${name}]`,
    ...Object.entries(values).map(([key, value]) => `${key} = ${JSON.stringify(value)}`),
  ]);
  return lines.join('\n');
}
