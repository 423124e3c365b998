// The servers of the demo, on loopback.
import { randomUUID } from 'node:crypto';
import { startProvider } from '../provider/provider.js';
import { startDevMints, startGatedApi } from '../support/devmint.js';
import { freePort, listen } from '../support/process.js';
import { serveWallet } from './page.js';

const USUAL_PORTS = { page: 5173, mint: 3338, openMint: 3339, provider: 4455, api: 8787 };
const MINT_OPTIONS = { feePpk: 100, methods: ['bolt11', 'bolt12', 'onchain'] };

export async function isFree(port) {
  const server = await listen(undefined, port).catch(() => undefined);
  await server?.stop();
  return server !== undefined;
}

/** A port that is busy, or missing from `ports`, is replaced by a free one. */
export async function startDemo(ports = USUAL_PORTS) {
  const portOf = async (name) => (ports[name] && (await isFree(ports[name])) ? ports[name] : freePort());
  const started = [];
  const keep = (server) => {
    started.push(server);
    return server;
  };
  const stop = () => Promise.all(started.map((server) => server.stop()));

  try {
    const provider = keep(await startProvider({ port: await portOf('provider') }));
    const { discoveryUrl, clientId, login } = provider;
    const mints = await startDevMints([
      {
        ...MINT_OPTIONS,
        name: 'Members’ mint',
        port: await portOf('mint'),
        provider: { discoveryUrl, clientId },
      },
      { ...MINT_OPTIONS, name: 'Open mint', port: await portOf('openMint') },
    ]);
    const [mint, openMint] = mints.map(keep);
    const site = keep(await listen(undefined, await portOf('page')));
    const api = keep(await startGatedApi({ port: await portOf('api'), mint, origin: site.url }));
    await serveWallet(site.server, {
      // The mints forget everything when they stop, so the page keeps each run's ecash and login apart.
      run: randomUUID().slice(0, 8),
      mints: [{ url: mint.url, login, service: api.url }, { url: openMint.url }],
    });
    return { url: site.url, provider, mint, openMint, api, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
