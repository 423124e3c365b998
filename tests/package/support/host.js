// A static web host, as a user would deploy to.
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { listen } from '../../support/process.js';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

/**
 * Serves `folder` until the test ends, with `headers` on every reply. A handler in `routes` takes over its
 * path, and `requests` lists the paths asked for.
 */
export async function host(t, folder, headers = {}) {
  const routes = { '/favicon.ico': (_request, response) => response.writeHead(204).end() };
  const requests = [];
  const { url, stop } = await listen(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://host');
    requests.push(pathname);
    if (routes[pathname]) return routes[pathname](request, response);
    const file = join(folder, pathname === '/' ? 'index.html' : pathname);
    const body = await readFile(file).catch(() => undefined);
    const type = TYPES[extname(file)] ?? 'application/octet-stream';
    response.writeHead(body ? 200 : 404, { 'Content-Type': type, ...headers }).end(body);
  });
  t.after(stop);
  return { url, routes, requests };
}

/** A route that always gives this reply. */
export const reply = (status, headers, body) => (_request, response) =>
  response.writeHead(status, headers).end(body);
