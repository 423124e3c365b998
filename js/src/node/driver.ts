import type Sqlite from 'better-sqlite3';
import { unavailable } from './errors.js';

/** Opens a file that exists. It never waits for a lock, since that would block the event loop. */
export type Driver = (path: string) => Sqlite.Database;

/** Before it, a write in one process and a checkpoint in another could damage the file: the WAL-reset bug. */
const LEAST_SQLITE = '3.51.3';
const INSTALL = 'Run: npm install better-sqlite3@12';

function versionOf(Database: typeof Sqlite): string {
  try {
    const db = new Database(':memory:');
    const version = db.prepare('SELECT sqlite_version()').pluck().get() as string;
    db.close();
    return version;
  } catch {
    throw unavailable(
      'The addon of better-sqlite3 is not built for this Node. Allow its install script, and run: npm rebuild better-sqlite3',
    );
  }
}

export async function loadDriver(): Promise<Driver> {
  const { default: Database } = await import('better-sqlite3').catch(() => {
    throw unavailable(`SqliteStore needs the package better-sqlite3. ${INSTALL}`);
  });
  const version = versionOf(Database);
  if (version.localeCompare(LEAST_SQLITE, 'en', { numeric: true }) < 0) {
    throw unavailable(
      `This better-sqlite3 has SQLite ${version}, and those before ${LEAST_SQLITE} can damage a shared file. ${INSTALL}`,
    );
  }
  return (path) => new Database(path, { fileMustExist: true, timeout: 0 });
}
