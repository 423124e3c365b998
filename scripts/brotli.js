// Compresses as a host should: ahead of time, at Brotli's highest level.
import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { brotliCompress, constants } from 'node:zlib';

const cache = fileURLToPath(new URL('../build/brotli', import.meta.url));

/** Level 11 takes a quarter of a minute for core.wasm, so each result is kept under its input's hash. */
export async function compress(file) {
  const kept = join(cache, createHash('sha256').update(process.versions.brotli).update(file).digest('hex'));
  const known = await readFile(kept).catch(() => undefined);
  if (known) return known;
  const params = { [constants.BROTLI_PARAM_QUALITY]: 11 };
  const compressed = await promisify(brotliCompress)(file, { params });
  // Renamed once whole, so that a run that is cut off leaves no short file to be trusted.
  const partial = `${kept}.${crypto.randomUUID()}`;
  await mkdir(cache, { recursive: true });
  await writeFile(partial, compressed);
  await rename(partial, kept);
  return compressed;
}
