// Serves the built package to test pages, from an origin of its own.
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { listen, root } from './process.js';

const TYPES = { '.js': 'text/javascript', '.wasm': 'application/wasm', '.map': 'application/json' };

const imports = {
  nutveil: '/dist/index.js',
  'nutveil/auth': '/dist/auth.js',
  'nutveil/core': '/dist/core.js',
};
const page = `<!doctype html><meta charset="utf-8"><title>Nutveil tests</title><link rel="icon" href="data:,">
<script type="importmap">${JSON.stringify({ imports })}</script><button>Act</button>`;

/** `files` adds paths: `{ '/peer.js': 'text or bytes' }`. Every path without an extension is the blank page. */
export function startSite(files = {}) {
  return listen(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://site');
    const extension = extname(pathname);
    const built = pathname.startsWith('/dist/') && readFile(join(root, pathname)).catch(() => undefined);
    const body = files[pathname] ?? (extension ? await built : page);
    response.writeHead(body ? 200 : 404, { 'Content-Type': TYPES[extension] ?? 'text/html' }).end(body || '');
  });
}
