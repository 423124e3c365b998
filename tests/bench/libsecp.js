// Cashu's cryptography on libsecp256k1 in WASM. In a page it is the reference for speed. In Node it
// plays the mint, and works out the results that every library must give. Arguments and results are hex.

import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import * as secp from 'tiny-secp256k1';

const ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
const DOMAIN = utf8ToBytes('Secp256k1_HashToCurve_Cashu_');

export const scalarHex = (value) => value.toString(16).padStart(64, '0');
export const randomHex = () => bytesToHex(randomBytes(32));
export const publicKey = (privkey) => bytesToHex(secp.pointFromScalar(hexToBytes(privkey), true));
export const uncompressed = (point) => secp.pointCompress(hexToBytes(point), false);
export const challenge = (...points) => bytesToHex(sha256(utf8ToBytes(points.map(bytesToHex).join(''))));

export function respond(nonce, e, privkey) {
  return scalarHex((BigInt(`0x${nonce}`) + BigInt(`0x${e}`) * BigInt(`0x${privkey}`)) % ORDER);
}

function hashToCurve(secret) {
  const digest = sha256(concatBytes(DOMAIN, utf8ToBytes(secret)));
  for (let counter = 0; ; counter++) {
    const x = sha256(concatBytes(digest, Uint8Array.of(counter, 0, 0, 0)));
    const point = concatBytes(Uint8Array.of(2), x);
    if (secp.isPoint(point)) return point;
  }
}

export function blind(secret, r) {
  return bytesToHex(secp.pointAddScalar(hashToCurve(secret), hexToBytes(r), true));
}

/** What a valid proof's `C` is, without any blinding. */
export function signSecret(secret, privkey) {
  return bytesToHex(secp.pointMultiply(hashToCurve(secret), hexToBytes(privkey), true));
}

export function signBlinded({ amount, id, B_ }, privkey) {
  const [point, key, nonce] = [uncompressed(B_), hexToBytes(privkey), randomBytes(32)];
  const C_ = secp.pointMultiply(point, key, false);
  const [R1, R2] = [secp.pointFromScalar(nonce, false), secp.pointMultiply(point, nonce, false)];
  const e = challenge(R1, R2, secp.pointFromScalar(key, false), C_);
  const s = respond(bytesToHex(nonce), e, privkey);
  return { amount, id, C_: bytesToHex(secp.pointCompress(C_, true)), dleq: { e, s } };
}

/** `key` is uncompressed bytes. Points stay so between steps, which saves a square root each. */
export function verifyAndUnblind({ B_, r }, { C_, dleq }, key) {
  const [signed, s, minusE] = [uncompressed(C_), hexToBytes(dleq.s), secp.privateNegate(hexToBytes(dleq.e))];
  const R1 = secp.pointAddScalar(secp.pointMultiply(key, minusE), s);
  const R2 = secp.pointAdd(secp.pointMultiply(hexToBytes(B_), s, false), secp.pointMultiply(signed, minusE));
  if (challenge(R1, R2, key, signed) !== dleq.e) throw new Error('The DLEQ proof is wrong.');
  return bytesToHex(secp.pointAdd(signed, secp.pointMultiply(key, secp.privateNegate(hexToBytes(r))), true));
}

/** The digest of NUT-20's `legacy` message, the only one that cashu-ts exports a signer for. */
const quoteDigest = (quote, outputs) => sha256(utf8ToBytes(quote + outputs.map(({ B_ }) => B_).join('')));

export function signQuote(privkey, quote, outputs) {
  return bytesToHex(secp.signSchnorr(quoteDigest(quote, outputs), hexToBytes(privkey), randomBytes(32)));
}

export function verifyQuote(pubkey, quote, outputs, signature) {
  return secp.verifySchnorr(quoteDigest(quote, outputs), hexToBytes(pubkey).slice(1), hexToBytes(signature));
}
