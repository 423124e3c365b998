import { NutveilError } from '../errors.js';

/** The code of an error of SQLite or of the file system. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : 'no code';
}

export const isBusy = (error: unknown): boolean => /^SQLITE_(BUSY|PROTOCOL)/.test(codeOf(error));

export const unavailable = (message: string): NutveilError =>
  new NutveilError('storage-unavailable', message);

export function storageError(error: unknown, path: string): NutveilError {
  if (error instanceof NutveilError) return error;
  const code = codeOf(error);
  if (/^(SQLITE_FULL|SQLITE_IOERR_SHMSIZE|ENOSPC|EDQUOT)$/.test(code)) {
    return new NutveilError(
      'storage-full',
      `The disk that holds ${path} is full. Free some space and try again.`,
    );
  }
  if (/^SQLITE_(NOTADB|CORRUPT)/.test(code)) {
    return new NutveilError(
      'storage-damaged',
      `${path} is not an SQLite database, or is damaged. Check the path. If it is right, keep the file, and restore from the mnemonic into a new one.`,
    );
  }
  if (/^(ENOENT|ENOTDIR)$/.test(code))
    return unavailable(`The folder of ${path} does not exist. Create it first.`);
  if (isBusy(error)) {
    return unavailable(
      `Another process has stalled in the middle of a write to ${path}. Let it go on, or end it.`,
    );
  }
  return unavailable(
    `${path} cannot be used (${code}). Check the disk, and that this user may write to the file and its folder.`,
  );
}
