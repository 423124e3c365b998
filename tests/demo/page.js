// Serves examples/wallet with Vite, and tells the page about the demo's servers.
import { join } from 'node:path';
import { createServer } from 'vite';
import { root } from '../support/process.js';

/** `demo` is what examples/wallet/src/demo.ts reads. */
export async function serveWallet(server, demo) {
  const settings = {
    tag: 'script',
    attrs: { type: 'application/json', id: 'demo' },
    children: JSON.stringify(demo),
  };
  const vite = await createServer({
    root: join(root, 'examples/wallet'),
    cacheDir: join(root, 'build/vite'),
    configFile: false,
    logLevel: 'warn',
    // Both imports are ES modules already, and bundling them would reload the page at the first visit.
    optimizeDeps: { noDiscovery: true },
    // With a server of its own, Vite would end the process on SIGTERM before the others have stopped.
    server: { middlewareMode: true, hmr: { server } },
    plugins: [{ name: 'demo-settings', transformIndexHtml: () => [settings] }],
  });
  server.on('request', vite.middlewares);
  return { stop: () => vite.close() };
}
