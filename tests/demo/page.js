// Builds examples/wallet with Vite and serves it from memory, with the demo's settings in the page.
import { extname, join } from 'node:path';
import { build } from 'vite';
import { root } from '../support/process.js';

const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

async function buildWallet() {
  const { output } = await build({
    root: join(root, 'examples/wallet'),
    configFile: false,
    logLevel: 'warn',
    build: { write: false, minify: false, reportCompressedSize: false },
  });
  return new Map(output.map((file) => [`/${file.fileName}`, file.code ?? file.source]));
}

let building;

/** `demo` is what examples/wallet/src/demo.ts reads. */
export async function serveWallet(server, demo) {
  building ??= buildWallet();
  const files = await building;
  const settings = `<script type="application/json" id="demo">${JSON.stringify(demo)}</script>`;
  const page = files.get('/index.html').replace('</head>', `${settings}</head>`);
  server.on('request', ({ url }, response) => {
    const [path] = url.split('?');
    if (path === '/') return response.writeHead(200, { 'Content-Type': TYPES['.html'] }).end(page);
    if (!path.startsWith('/assets/') || !files.has(path)) return response.writeHead(404).end();
    // An asset's name holds its hash.
    const headers = { 'Content-Type': TYPES[extname(path)], 'Cache-Control': 'max-age=86400, immutable' };
    response.writeHead(200, headers).end(files.get(path));
  });
}
