import { NutveilError } from '../errors.js';

export function damaged(): NutveilError {
  return new NutveilError(
    'storage-damaged',
    'A stored record is missing or unreadable. Keep this database, and restore from the mnemonic under another name.',
  );
}

export function replaced(): NutveilError {
  return new NutveilError(
    'storage-unavailable',
    'The database was cleared or changed while in use. Reload the page.',
  );
}

export function tooNew(): NutveilError {
  return new NutveilError(
    'storage-too-new',
    'A newer Nutveil wrote this database. Reload the page to update.',
  );
}
