// The backup file: its envelope, and telling it from cashu.me's. docs/backups.md has the format.
import { invalidArgument, optionalText } from '../arguments.js';
import { NutveilError } from '../errors.js';
import type { Site } from '../sites.js';
import { type Derivation, newDerivation, sealFrom } from '../store/seal.js';

/** What is sealed. The records are those of stored format 2. */
export interface Contents {
  /** Tells the seed from any other, and reveals nothing of it. */
  owner: string;
  wallets: (Site & { unit: string; removed: boolean })[];
  records: Record<string, unknown>;
}

interface Envelope extends Derivation {
  nutveil: 'backup';
  version: number;
  /** Over the other fields, so that damage is not taken for a wrong password. */
  digest: string;
  data: string;
}

const VERSION = 1;
const SEALED_AS = 'backup';
const MAX_LENGTH = 200e6;
const MAX_CASHU_ME_LENGTH = 10e6;
const MAX_ITERATIONS = 10e6;

const invalidBackup = (problem: string) =>
  new NutveilError('invalid-backup', `${problem} Nothing was changed.`);

async function sha256(text: string): Promise<string> {
  if (!crypto.subtle)
    throw new NutveilError(
      'unsupported',
      'A backup needs WebCrypto, which takes a page on https or localhost.',
    );
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export const ownerOf = (seed: string) => sha256(`nutveil/backup/${seed}`);

const digestOf = ({ salt, iterations, data }: Omit<Envelope, 'digest'>) =>
  sha256(`${salt} ${iterations} ${data}`);

function checkLength(length: number, most: number): void {
  if (length > most) throw new NutveilError('limit-exceeded', `Such a backup is at most ${most / 1e6} MB.`);
}

export async function writeFile(contents: Contents, password: string): Promise<string> {
  const derivation = newDerivation();
  const data = await (await sealFrom(password, derivation)).close(SEALED_AS, JSON.stringify(contents));
  const sealed = { nutveil: 'backup', version: VERSION, ...derivation, data } as const;
  const file = `${JSON.stringify({ ...sealed, digest: await digestOf(sealed) })}\n`;
  checkLength(file.length, MAX_LENGTH);
  return file;
}

/** Both formats start in ASCII, so a zero byte tells UTF-16 even without its mark. */
function decode(file: unknown): string {
  if (typeof file === 'string') return file;
  if (!ArrayBuffer.isView(file)) throw invalidArgument("The backup must be the file's text, or its bytes.");
  checkLength(file.byteLength, 2 * MAX_LENGTH);
  const bytes = new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  const [first, second] = bytes;
  const label =
    first === 0xff || second === 0 ? 'utf-16le' : first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
  return new TextDecoder(label).decode(bytes);
}

/** Gives the contents of our own file, and the JSON of any other. */
export async function readFile(file: unknown, given: unknown): Promise<Contents | string> {
  const [whole, password] = [decode(file), optionalText('password', given)];
  checkLength(whole.length, MAX_LENGTH);
  // A file that went through a mail or a chat has text around it, and ours may be wrapped.
  const start = whole.indexOf('{');
  if (start < 0) throw invalidBackup('This is neither a backup of Nutveil nor one of cashu.me.');
  const json = whole.slice(start, whole.lastIndexOf('}') + 1 || undefined);
  if (!/"nutveil"\s*:\s*"backup"/.test(json)) {
    checkLength(json.length, MAX_CASHU_ME_LENGTH);
    return json;
  }
  const envelope = await checked(json.replace(/[\s>]/g, ''));
  if (!password) throw new NutveilError('password-required', 'This backup is sealed. Give its password.');
  const seal = await sealFrom(password, envelope);
  const text = await seal.open(SEALED_AS, envelope.data).catch(() => {
    throw new NutveilError('wrong-password', "That is not the backup's password. Nothing was changed.");
  });
  return JSON.parse(text);
}

async function checked(json: string): Promise<Envelope> {
  const damaged = invalidBackup('The backup is damaged or cut off. Use another copy.');
  let envelope: Envelope;
  try {
    envelope = JSON.parse(json);
  } catch {
    throw damaged;
  }
  const { version, iterations, digest } = envelope;
  if (version > VERSION)
    throw new NutveilError('storage-too-new', 'A newer Nutveil wrote this backup. Update the app.');
  const isSane =
    version === VERSION && Number.isInteger(iterations) && iterations > 0 && iterations <= MAX_ITERATIONS;
  if (!isSane || digest !== (await digestOf(envelope))) throw damaged;
  return envelope;
}
