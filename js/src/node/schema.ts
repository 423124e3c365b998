// The tables of the file, which docs/node.md describes. Every later release must open them.
import type Sqlite from 'better-sqlite3';
import { NutveilError } from '../errors.js';
import { unavailable } from './errors.js';

/** 'NutV' in ASCII. */
const APPLICATION_ID = 0x4e757456;
const SCHEMA_VERSION = 1;

const SCHEMA = `
  CREATE TABLE records (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  CREATE TABLE locks (ticket INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, user TEXT NOT NULL) STRICT;
  CREATE TABLE messages (id INTEGER PRIMARY KEY AUTOINCREMENT, user TEXT NOT NULL, message TEXT NOT NULL) STRICT;
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${SCHEMA_VERSION};
`;

export function checkVersion(db: Sqlite.Database): void {
  if (db.pragma('user_version', { simple: true }) === SCHEMA_VERSION) return;
  throw new NutveilError('storage-too-new', `A newer Nutveil wrote ${db.name}. Update the package.`);
}

/** Refuses a file that is neither empty nor ours. */
function isEmpty(db: Sqlite.Database): boolean {
  const id = db.pragma('application_id', { simple: true });
  if (id === 0 && db.pragma('schema_version', { simple: true }) === 0) return true;
  if (id !== APPLICATION_ID) {
    throw unavailable(
      `${db.name} is another app's database, and was left as it is. Give the wallet a file of its own.`,
    );
  }
  checkVersion(db);
  return false;
}

/** It may be run again after it met another process at the same work. */
export function setUp(db: Sqlite.Database): void {
  const wasEmpty = db.transaction(isEmpty)(db);
  if (db.pragma('journal_mode = WAL', { simple: true }) !== 'wal') {
    throw unavailable(
      `The file system of ${db.name} cannot hold SQLite's write-ahead log. Use a local disk.`,
    );
  }
  // What is deleted is overwritten, and macOS flushes the drive's own cache.
  db.exec('PRAGMA secure_delete = ON; PRAGMA fullfsync = ON; PRAGMA synchronous = FULL');
  if (wasEmpty) db.transaction(() => isEmpty(db) && db.exec(SCHEMA)).immediate();
  // This read also creates the log of a file that had none.
  checkVersion(db);
}
