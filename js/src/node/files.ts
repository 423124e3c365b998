// Closing any descriptor of a file drops every lock that the process has on it, SQLite's too. So nothing
// here opens a file that exists.
import { chmodSync, closeSync, openSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidArgument } from '../arguments.js';
import { codeOf, unavailable } from './errors.js';

const OWNER_ONLY = 0o600;

export function absolutePath(given: unknown): string {
  const path = given instanceof URL && given.protocol === 'file:' ? fileURLToPath(given) : given;
  // better-sqlite3 would trim the name, and open another file.
  if (typeof path === 'string' && /^[^\0]*[^\s\0]$/.test(path) && path !== ':memory:') return resolve(path);
  throw invalidArgument('path must name a file, as a string that does not end in a space or as a file: URL.');
}

/** Creates the file unless it exists. Returns its real path, on which all processes agree. */
export function ensureFile(path: string): string {
  try {
    closeSync(openSync(path, 'wx', OWNER_ONLY));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  if (!statSync(path).isFile()) throw unavailable(`${path} is not a file. Name one, such as wallet.db.`);
  return realpathSync(path);
}

/** For a database that was copied into place. SQLite gives later side files the mode of the database. */
export function makePrivate(path: string): void {
  for (const file of [path, `${path}-wal`, `${path}-shm`]) {
    const mode = statSync(file, { throwIfNoEntry: false })?.mode ?? 0;
    if (mode & 0o077) chmodSync(file, OWNER_ONLY);
  }
}

export function inodeOf(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}
