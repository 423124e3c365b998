// Puts cashu-ts into a page, beside Nutveil's auth.
import { pbkdf2Sync } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { remote } from '../../support/browser.js';

/** The files for `useChrome` to serve. */
export async function peerFiles() {
  const entryPoints = [fileURLToPath(new URL('cashu-ts-page.js', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return { '/peer.js': outputFiles[0].text };
}

/** Opens cashu-ts in the page of `auth`. Its seed is derived without Nutveil. */
export async function openPeer({ page }, mnemonic) {
  await page.evaluate(
    async (seed) => {
      globalThis.peer = await (await import('/peer.js')).openPeer(globalThis.auth, seed);
    },
    [...pbkdf2Sync(mnemonic, 'mnemonic', 2048, 64, 'sha512')],
  );
  return remote(page, ['peer']);
}
