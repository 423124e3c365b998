import type Sqlite from 'better-sqlite3';
import { unavailable } from './errors.js';

/** Opens a file that exists. It never waits for a lock, since that would block the event loop. */
export type Driver = (path: string) => Sqlite.Database;

export async function loadDriver(): Promise<Driver> {
  const { default: Database } = await import('better-sqlite3').catch(() => {
    throw unavailable('SqliteStore needs the package better-sqlite3. Run: npm install better-sqlite3@12');
  });
  try {
    new Database(':memory:').close();
  } catch {
    throw unavailable(
      'The addon of better-sqlite3 is not built for this Node. Allow its install script, and run: npm rebuild better-sqlite3',
    );
  }
  return (path) => new Database(path, { fileMustExist: true, timeout: 0 });
}
