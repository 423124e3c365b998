// Writes BOLT 11 invoices of a node that no mint knows, so that a melt goes to the mint's Lightning backend.
import { randomBytes } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { bech32 } from '@scure/base';

const tags = { paymentHash: 1, features: 5, expiry: 6, description: 13, paymentSecret: 16 };
// Bits 8 and 14: variable-length onions and payment secrets, both required.
const features = 2 ** 8 + 2 ** 14;

export function createInvoice(amountSat, description = 'Nutveil test') {
  const prefix = `lnbc${Number(amountSat) * 10}n`;
  const words = [
    ...integer(Math.floor(Date.now() / 1000), 7),
    ...field(tags.paymentHash, bech32.toWords(randomBytes(32))),
    ...field(tags.paymentSecret, bech32.toWords(randomBytes(32))),
    ...field(tags.description, bech32.toWords(Buffer.from(description))),
    ...field(tags.expiry, integer(3600, 3)),
    ...field(tags.features, integer(features, 3)),
  ];
  const message = Buffer.concat([Buffer.from(prefix), paddedBytes(words)]);
  const [recovery, ...signature] = secp256k1.sign(message, secp256k1.utils.randomSecretKey(), {
    format: 'recovered',
  });
  return bech32.encode(prefix, [...words, ...bech32.toWords(Uint8Array.of(...signature, recovery))], false);
}

const integer = (value, length) =>
  [...value.toString(32).padStart(length, '0')].map((digit) => Number.parseInt(digit, 32));

const field = (tag, words) => [tag, ...integer(words.length, 2), ...words];

// bech32.fromWords drops a last partial byte; the signed message fills it with zeros.
function paddedBytes(words) {
  const bits = words.map((word) => word.toString(2).padStart(5, '0')).join('');
  return Uint8Array.from(bits.match(/.{1,8}/g), (byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}
