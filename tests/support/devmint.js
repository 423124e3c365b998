// Runs the dev mint and the gated example service. tests/devmint/README.md describes every call.
import { join } from 'node:path';
import { freePort, root, startProcess } from './process.js';

const toJson = (value) => JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item));
const exactAmount = (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text));
const asProof = (item) => (typeof item === 'string' ? { secret: item } : item);

export async function startDevMint(options = {}) {
  const [mint] = await startDevMints([options]);
  return mint;
}

/** Mints on one Lightning network. One process serves them, until the last is stopped. */
export async function startDevMints(optionsOfEach) {
  const ports = [];
  const args = [];
  for (const { port, ...options } of Array.from(optionsOfEach, (options) => options ?? {})) {
    ports.push(port ?? (await freePort()));
    args.push('-port', `${ports.at(-1)}`, '-options', toJson(options));
  }
  // Polling a control route keeps the request log empty.
  const server = await startProcess(join(root, 'build/devmint'), args, {
    readyUrl: `http://127.0.0.1:${ports.at(-1)}/_dev/`,
  });
  const running = new Set(ports);
  return ports.map((port, i) => controlsOf(port, optionsOfEach[i]?.basePath ?? '', server, running));
}

function controlsOf(port, basePath, server, running) {
  const url = `http://127.0.0.1:${port}${basePath}`;
  // Control calls go to the newest origin that is open.
  let origins = [new URL(url).origin];

  async function call(name, body = {}, signal = undefined) {
    const reply = await fetch(`${origins[0]}/_dev/${name}`, { method: 'POST', body: toJson(body), signal });
    const result = await reply.json();
    if (!reply.ok) throw new Error(`dev mint ${name}: ${result.detail}`);
    return result;
  }

  async function fault({ times, ...spec }) {
    const id = await call('fault', { ...spec, times: times === Infinity ? -1 : times });
    return {
      hits: () => call('hits', { id }),
      held: (timeout = 60_000) => call('held', { id }, AbortSignal.timeout(timeout)),
      release: ({ drop = false } = {}) => call('release', { id, drop }),
    };
  }

  async function alias() {
    const other = await call('alias');
    origins.unshift(new URL(other).origin);
    return other;
  }

  async function closeUrl(dead) {
    const rest = origins.filter((origin) => origin !== new URL(dead).origin);
    if (rest.length === 0) throw new Error('dev mint closeUrl: this is its only URL; call alias() first');
    origins = rest;
    await call('closeUrl', { url: dead });
  }

  async function stop() {
    const wasRunning = running.delete(port);
    if (running.size === 0) return server.stop();
    if (!wasRunning) return;
    for (const origin of origins.slice(1)) await closeUrl(origin);
    // Closing the last URL cuts off the reply.
    await call('closeUrl', { url: origins[0] }).catch(() => {});
  }

  return {
    url,
    port,
    stop,
    output: server.output,
    alias,
    closeUrl,
    dropSockets: () => call('dropSockets'),
    configure: (changes) => call('configure', changes),
    advanceClock: (seconds) => call('advanceClock', { seconds }),

    pay: (quote, amount) => call('pay', { quote, amount }),
    forgetQuote: (quote) => call('forgetQuote', { quote }),
    renameQuote: (quote, id, invoice) => call('renameQuote', { quote, id, invoice }),
    invoice: (amount, outcome = 'paid', unit = 'sat') => call('invoice', { amount, outcome, unit }),
    offer: (spec) => call('offer', spec),
    address: (spec) => call('address', spec),
    payments: (invoice) => call('payments', { invoice }),
    settle: (invoice, outcome = 'paid') => call('settle', { invoice, outcome }),

    rotateKeyset: (spec) => call('rotateKeyset', spec),
    rotateAuthKeyset: (spec) => call('rotateAuthKeyset', spec),
    replaceAuthKey: () => call('replaceAuthKey'),

    refuseCats: (refuseCats = true) => call('configure', { refuseCats }),
    expireCats: () => call('expireCats'),
    expireBearerTokens: () => call('expireBearerTokens'),
    expireChallenges: () => call('expireChallenges'),
    registerKey: (key) => call('registerKey', { key }),
    registeredKeys: () => call('registeredKeys'),

    issueToken: async (order) =>
      (await call('issueToken', order)).map((proof) => ({ ...proof, amount: exactAmount(proof.amount) })),
    issueBats: (count = 1) => call('issueBats', { count }),
    spend: (items) =>
      call('spend', {
        proofs: items
          .map(asProof)
          .map(({ secret, id, amount, witness }) => ({ secret, id, amount, witness })),
      }),
    proofStates: (items) => call('proofStates', { secrets: items.map((item) => asProof(item).secret) }),
    books: (unit) => call('books', { unit }),

    log: () => call('log'),
    clearLog: () => call('clearLog'),
    fault,
    clearFaults: () => call('clearFaults'),
  };
}

/**
 * `mint` is a URL or a started mint. `route` is `{ method, path, body }`, for a mint without a spend route.
 * `till`, `price` and `bats` are the flags of the paid route.
 */
export async function startGatedApi({ mint, origin, route, port, ...paid }) {
  port ??= await freePort();
  const url = `http://127.0.0.1:${port}`;
  const args = ['-listen', `127.0.0.1:${port}`, '-mint', mint.url ?? mint];
  for (const allowed of [origin ?? []].flat()) args.push('-origin', allowed);
  for (const flag of ['till', 'price', 'bats']) if (paid[flag]) args.push(`-${flag}`, `${paid[flag]}`);
  if (route) {
    const { method = 'POST', path, body = '' } = route;
    args.push('-route-method', method, '-route-path', path);
    args.push('-route-body', typeof body === 'string' ? body : toJson(body));
  }
  const { stop, output } = await startProcess(join(root, 'build/gated-api'), args, {
    readyUrl: `${url}/health`,
  });
  return { url, stop, output };
}
