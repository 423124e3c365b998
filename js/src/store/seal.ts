// Seals records at rest: AES-256-GCM under a key from PBKDF2-HMAC-SHA-256.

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

export const noSeal: Seal = { close: async (_key, text) => text, open: async (_key, stored) => stored };

export function newDerivation(): Derivation {
  return { salt: toBase64(crypto.getRandomValues(new Uint8Array(16))), iterations: ITERATIONS };
}

export async function sealFrom(password: string, { salt, iterations }: Derivation): Promise<Seal> {
  const utf8 = (text: string) => new TextEncoder().encode(text);
  // Keyboards differ in how they compose one character.
  const material = await crypto.subtle.importKey('raw', utf8(password.normalize('NFKC')), 'PBKDF2', false, [
    'deriveKey',
  ]);
  const secret = await crypto.subtle.deriveKey(
    { name: 'PBKDF2', hash: 'SHA-256', salt: fromBase64(salt), iterations },
    material,
    { name: 'AES-GCM', length: 256 },
    false,
    ['encrypt', 'decrypt'],
  );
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

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += 8192) {
    binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192));
  }
  return btoa(binary);
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
