// Bundles each module of page/ with its libraries, minified and tree-shaken as an app would ship it.
// Nutveil stays outside: pages load it from dist/.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../support/process.js';

const folder = join(root, 'tests/bench/page');

/** tiny-secp256k1 imports its binary as an ES module, which esbuild cannot link. */
const linkLibsecp = {
  name: 'link-libsecp',
  setup(bundler) {
    bundler.onLoad({ filter: /tiny-secp256k1.lib.wasm_loader\.browser\.js$/ }, ({ path }) => ({
      resolveDir: dirname(path),
      contents: `
        import * as rand from './rand.js';
        import * as errors from './validate_error.js';
        const imports = { './rand.js': rand, './validate_error.js': errors };
        export default (await WebAssembly.instantiateStreaming(fetch('/libsecp.wasm'), imports)).instance.exports;`,
    }));
  },
};

/** Returns the files for the site, by path. */
export async function bundlePages() {
  const { outputFiles } = await build({
    entryPoints: readdirSync(folder).map((name) => join(folder, name)),
    outdir: folder,
    write: false,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    external: ['nutveil', 'nutveil/*'],
    plugins: [linkLibsecp],
  });
  return {
    ...Object.fromEntries(outputFiles.map(({ path, text }) => [`/${basename(path)}`, text])),
    '/libsecp.wasm': readFileSync(join(root, 'node_modules/tiny-secp256k1/lib/secp256k1.wasm')),
  };
}
