// Opens stored records as docs/storage.md describes, with Node's crypto.
import { createDecipheriv, pbkdf2Sync } from 'node:crypto';

/** The key of a password under a stored format record. `iterations` overrides the record's. */
export function keyOf(format, password, iterations = JSON.parse(format).password.iterations) {
  const salt = Buffer.from(JSON.parse(format).password.salt, 'base64');
  return pbkdf2Sync(password, salt, iterations, 32, 'sha256');
}

export function unseal(secret, key, stored) {
  const bytes = Buffer.from(stored, 'base64');
  const decipher = createDecipheriv('aes-256-gcm', secret, bytes.subarray(0, 12));
  decipher.setAAD(Buffer.from(key)).setAuthTag(bytes.subarray(-16));
  return `${Buffer.concat([decipher.update(bytes.subarray(12, -16)), decipher.final()])}`;
}

/** The values in a dump. Throws unless every one is under just this password, or with `undefined` under none. */
export function recordsUnder({ format, ...records }, password, iterations) {
  if (!JSON.parse(format).password !== !password) throw new Error(`The format record is ${format}.`);
  const secret = password && keyOf(format, password, iterations);
  const open = ([key, stored]) => [key, JSON.parse(secret ? unseal(secret, key, stored) : stored)];
  return Object.fromEntries(Object.entries(records).map(open));
}
