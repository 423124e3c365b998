// Closing any descriptor of a file drops every lock that the process has on it, SQLite's too. So nothing
// here opens a file that exists.
import { chmodSync, closeSync, lchownSync, openSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidArgument } from '../arguments.js';
import { codeOf, unavailable } from './errors.js';

const OWNER_ONLY = 0o600;

function pathOf(url: URL): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

export function absolutePath(given: unknown): string {
  const path = given instanceof URL ? pathOf(given) : given;
  // better-sqlite3 would trim the name, and open another file.
  if (typeof path === 'string' && /^[^\0]*[^\s\0]$/.test(path) && path !== ':memory:') return resolve(path);
  throw invalidArgument('path must name a file, as a string that does not end in a space or as a file: URL.');
}

const sizeOf = (path: string) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

function create(path: string): void {
  try {
    closeSync(openSync(path, 'wx', OWNER_ONLY));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** Creates the database's file unless it exists. Returns its real path, on which all processes agree. */
export function ensureDatabase(given: string): string {
  create(given);
  const stats = statSync(given, { throwIfNoEntry: false });
  if (!stats) throw unavailable(`${given} is a link to a file that does not exist. Open that file itself.`);
  if (!stats.isFile()) throw unavailable(`${given} is not a file. Name one, such as wallet.db.`);
  // Each name would have a log of its own, and miss the commits in the other's.
  if (stats.nlink > 1)
    throw unavailable(`${given} has a hard link. Remove that, or make it a symbolic link.`);
  const path = realpathSync(given);
  // SQLite would delete the log. It is looked at first, since a new file is written before its log.
  if (sizeOf(`${path}-wal`) > 0 && sizeOf(path) === 0) {
    throw unavailable(
      `${path}-wal holds the latest commits of a file that is gone. Put the file back, or to start anew, move the log away.`,
    );
  }
  return path;
}

/** One that root makes goes to the database's owner, as SQLite's own do. Else it would lock the owner out. */
export function ensureSideFile(path: string, database: string): string {
  create(path);
  const [own, wanted] = [statSync(path), statSync(database)];
  if (own.uid === 0 && wanted.uid !== 0) lchownSync(path, wanted.uid, wanted.gid);
  return path;
}

/** The database, its write-ahead log, and the log's index. */
export const partsOf = (path: string): string[] => [path, `${path}-wal`, `${path}-shm`];

/** For a database that was copied into place. SQLite gives later side files the mode of the database. */
export function makePrivate(path: string): void {
  for (const file of partsOf(path)) {
    const mode = statSync(file, { throwIfNoEntry: false })?.mode ?? 0;
    if (mode & 0o077) chmodSync(file, OWNER_ONLY);
  }
}

/** Nothing for a file that cannot be reached. */
export function inodeOf(path: string): bigint | undefined {
  try {
    return statSync(path, { bigint: true }).ino;
  } catch {
    return undefined;
  }
}
