// The four servers of the demo, on loopback.
import { randomUUID } from 'node:crypto';
import { startProvider } from '../provider/provider.js';
import { startDevMint, startGatedApi } from '../support/devmint.js';
import { freePort, listen } from '../support/process.js';
import { serveWallet } from './page.js';

const USUAL_PORTS = { page: 5173, mint: 3338, provider: 4455, api: 8787 };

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
    const mint = keep(
      await startDevMint({ port: await portOf('mint'), provider: { discoveryUrl, clientId }, feePpk: 100 }),
    );
    const site = keep(await listen(undefined, await portOf('page')));
    const api = keep(await startGatedApi({ port: await portOf('api'), mint, origin: site.url }));
    // The mint forgets everything when it stops, so the page keeps each run's ecash and login apart.
    const run = randomUUID().slice(0, 8);
    keep(await serveWallet(site.server, { run, mint: mint.url, service: api.url, login }));
    return { url: site.url, provider, mint, api, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
