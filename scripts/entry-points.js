// The package's entry points, for the build, the sizes and the API report. package.json exports each.
import { readFileSync } from 'node:fs';

/**
 * Each is built to `dist/<name>.js`. An optional one is the folder `js/src/<name>`, and `nutveil` loads neither
 * its code nor its types. `weighedWith` lists the peers that count towards its size: those that an app
 * would not have anyway.
 */
export const ENTRY_POINTS = [
  { name: 'index' },
  { name: 'auth' },
  { name: 'core' },
  { name: 'react', optional: true },
  { name: 'nostr', optional: true, weighedWith: ['nostr-tools'] },
  { name: 'qr', optional: true },
  { name: 'node', optional: true },
].map(({ name, optional = false, weighedWith = [] }) => ({
  name,
  optional,
  weighedWith,
  specifier: name === 'index' ? 'nutveil' : `nutveil/${name}`,
  source: name === 'index' ? 'index' : `${name}/index`,
  declarations: optional ? `api-${name}` : 'api',
}));

const { peerDependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

/** What is never bundled. Every peer is optional: only an app that imports its entry point installs it. */
export const EXTERNAL = [...Object.keys(peerDependencies), 'node:*'];
