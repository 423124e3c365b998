import type { CallOptions } from '../arguments.js';
import type { ErrorCode } from '../errors.js';

export interface ExportOptions {
  /** Seals the file. It need not be the database's, and cannot be recovered. */
  password: string;
}

export interface ImportOptions extends CallOptions {
  /** A file of cashu.me has none. */
  password?: string | undefined;
  /** Moves the balance in a backup of another mnemonic to this one, which is otherwise refused. */
  sweep?: boolean | undefined;
  /** Also takes what a swept wallet had reserved, and so takes back tokens that it has sent. */
  reserved?: boolean | undefined;
  /** The present URL of each mint that the file knows by another. */
  moved?: Readonly<Record<string, string>> | undefined;
}

/** What an import has done at one mint. `mint` and `unit` are empty for ecash whose mint is not known. */
export interface ImportedAt {
  mint: string;
  unit: string;
  /** What it has added to the balance, and what is on its way in or out. */
  available: bigint;
  pending: bigint;
  /** Taken too, but of keysets that the mint no longer accepts. Absent if there is none. */
  expired?: bigint;
  /** Spent since the file was made. */
  spent: bigint;
  /** In the file and not taken: reserved, or held up by `error`. */
  left: bigint;
  /** With one, it has not finished here. Importing again is safe, and does the rest. */
  error: { code: ErrorCode; message: string } | undefined;
}

export interface ImportedBackup {
  mints: ImportedAt[];
}
