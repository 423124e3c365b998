// Prints the figures of docs/qr.md: nutveil/qr beside @gandlaf21/bc-ur.
import { brotliCompressSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { QrFrames, QrReader } from 'nutveil/qr';
import { root } from '../../support/process.js';
import { theirFrames, theirReader } from './bc-ur.js';
import { scan, take, textOf } from './camera.js';

const RUNS = 100;

function measure(name, framesOf, newReader) {
  const stdin = { contents: `export * from '${name}';`, resolveDir: root };
  const [{ contents }] = buildSync({
    stdin,
    bundle: true,
    format: 'esm',
    minify: true,
    write: false,
  }).outputFiles;
  const before = process.cpuUsage();
  let seen = 0;
  for (let run = 0; run < RUNS; run++) {
    const frames = framesOf(textOf(4490, run));
    take(frames, frames.count);
    seen += scan(frames, newReader()).seen;
  }
  const { user, system } = process.cpuUsage(before);
  return {
    name,
    bytes: contents.length,
    brotli: brotliCompressSync(contents).length,
    'frames seen, of 30 fragments': seen / RUNS,
    'ms of CPU to write and read': Math.round((user + system) / 1000 / RUNS),
  };
}

console.table([
  measure(
    'nutveil/qr',
    (text) => new QrFrames(text),
    () => new QrReader(),
  ),
  measure('@gandlaf21/bc-ur', theirFrames, theirReader),
]);
