// @gandlaf21/bc-ur, called as cashu.me calls it.
import { buildSync } from 'esbuild';
import { root } from '../../support/process.js';

// It loads only through a bundler: its build for Node requires a package that is ES modules alone.
const [bundle] = buildSync({
  stdin: { contents: "export * from '@gandlaf21/bc-ur';", resolveDir: root },
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles;
const { UR, URDecoder, UREncoder } = await import(`data:text/javascript;base64,${btoa(bundle.text)}`);

export function theirFrames(text, fragmentLength = 150, skipped = 0) {
  const encoder = new UREncoder(UR.fromBuffer(Buffer.from(text)), fragmentLength, skipped);
  return { count: encoder.fragmentsLength, next: () => encoder.nextPart() };
}

export function theirReader() {
  const decoder = new URDecoder();
  return {
    read(scanned) {
      if (!scanned.toLowerCase().startsWith('ur:')) return { text: scanned };
      decoder.receivePart(scanned);
      return { text: decoder.isSuccess() ? decoder.resultUR().decodeCBOR().toString() : undefined };
    },
  };
}
