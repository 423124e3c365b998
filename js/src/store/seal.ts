// Seals records at rest: AES-256-GCM under a key from PBKDF2-HMAC-SHA-256.
import { NutveilError } from '../errors.js';

/** How the key derives from the password. It is stored in the clear. */
export interface Derivation {
  salt: string;
  iterations: number;
}

/** Turns a record's text into what is stored and back. `open` rejects what it did not seal under that key. */
export interface Seal {
  close(key: string, text: string): Promise<string>;
  open(key: string, stored: string): Promise<string>;
}

const ITERATIONS = 600_000;
const NONCE_BYTES = 12;

const utf8 = (text: string) => new TextEncoder().encode(text);

export const noSeal: Seal = { close: async (_key, text) => text, open: async (_key, stored) => stored };

export function newDerivation(): Derivation {
  return { salt: toBase64(crypto.getRandomValues(new Uint8Array(16))), iterations: ITERATIONS };
}

export async function sealFrom(password: string, derivation: Derivation): Promise<Seal> {
  return sealOf(await secretFrom(password, derivation));
}

/** The 32 bytes of a password's key. */
export async function secretFrom(password: string, { salt, iterations }: Derivation): Promise<ArrayBuffer> {
  if (!crypto.subtle) {
    throw new NutveilError(
      'storage-unavailable',
      'A password needs WebCrypto, which takes a page on https or localhost. Elsewhere leave it out.',
    );
  }
  // Keyboards differ in how they compose one character.
  const material = await crypto.subtle.importKey('raw', utf8(password.normalize('NFKC')), 'PBKDF2', false, [
    'deriveBits',
  ]);
  const stretching = { name: 'PBKDF2', hash: 'SHA-256', salt: fromBase64(salt), iterations };
  return crypto.subtle.deriveBits(stretching, material, 256);
}

export async function sealOf(bytes: BufferSource): Promise<Seal> {
  const secret = await crypto.subtle.importKey('raw', bytes, 'AES-GCM', false, ['encrypt', 'decrypt']);
  // The record's key is authenticated too, so that no record can be passed off as another.
  const cipher = (key: string, iv: Uint8Array<ArrayBuffer>) => ({
    name: 'AES-GCM',
    iv,
    additionalData: utf8(key),
  });
  return {
    async close(key, text) {
      const nonce = crypto.getRandomValues(new Uint8Array(NONCE_BYTES));
      const sealed = await crypto.subtle.encrypt(cipher(key, nonce), secret, utf8(text));
      return toBase64(nonce) + toBase64(new Uint8Array(sealed));
    },
    async open(key, stored) {
      const bytes = fromBase64(stored);
      const nonce = bytes.subarray(0, NONCE_BYTES);
      return new TextDecoder().decode(
        await crypto.subtle.decrypt(cipher(key, nonce), secret, bytes.subarray(NONCE_BYTES)),
      );
    },
  };
}

export function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
