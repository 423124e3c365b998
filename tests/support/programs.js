// Finds and installs the programs that tests run.
import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function onPath(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isProgram);
}

/** Installs a Debian package if that needs no password. Tells whether it did. */
export function aptInstall(name) {
  if (!onPath('apt-get')) return false;
  const [command, ...prefix] = process.getuid() === 0 ? ['env'] : ['sudo', '-n', 'env'];
  const apt = (...args) =>
    spawnSync(command, [...prefix, 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...args], {
      stdio: ['ignore', 2, 2],
    });
  apt('update');
  return apt('install', '-y', '--no-install-recommends', name).status === 0;
}
