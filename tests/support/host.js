// Puts the test site behind what a real host adds: Brotli, validators and a Cache-Control header.
import { createHash } from 'node:crypto';
import { listen } from './process.js';

/** The two settings that docs/bundlers.md gives. */
export const IMMUTABLE = 'max-age=31536000, immutable';
export const REVALIDATED = 'no-cache';

/** `compress(bytes)` gives Brotli. `served` lists each reply as `{ path, status, bytes }`. */
export async function startHost(site, { cacheControl, compress }) {
  const files = new Map();
  const served = [];

  async function read(path) {
    const reply = await fetch(site.url + path);
    const plain = Buffer.from(await reply.arrayBuffer());
    const headers = {
      'Content-Type': reply.headers.get('Content-Type'),
      'Content-Encoding': 'br',
      'Cache-Control': cacheControl,
      ETag: `"${createHash('sha256').update(plain).digest('hex')}"`,
    };
    return { status: reply.status, headers, body: await compress(plain) };
  }

  /** Compresses a file, once. Called ahead, it keeps that out of the time of a request. */
  function prepare(path) {
    if (!files.has(path)) files.set(path, read(path));
    return files.get(path);
  }

  const { url, stop } = await listen(async (request, response) => {
    const path = new URL(request.url, 'http://host').pathname;
    const file = await prepare(path);
    const { status, body } =
      request.headers['if-none-match'] === file.headers.ETag ? { status: 304, body: '' } : file;
    served.push({ path, status, bytes: body.length });
    response.writeHead(status, file.headers).end(body);
  });
  // Under this name the app is another site than the provider, as in life, and gets another process.
  return { url: url.replace('127.0.0.1', 'localhost'), stop, served, prepare };
}
