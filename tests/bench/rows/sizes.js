import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../../support/process.js';

/** A size over its budget shows in the table. It is `make size` that fails on it. */
export function sizes() {
  const { stdout, stderr } = spawnSync(process.execPath, [join(root, 'scripts/size.js')], {
    encoding: 'utf8',
  });
  if (!stdout) throw new Error(stderr);
  return `### Sizes\n\n${stdout.trimEnd()}`;
}
