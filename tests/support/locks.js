// Keys from an independent library, and pairs of wallets to pass locked tokens between.
import { createHash, randomUUID } from 'node:crypto';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { core, fund } from './money.js';
import { setUp } from './wallet-setup.js';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const sha256 = (data) => createHash('sha256').update(data).digest();

/** A key pair that is also a signer. `signed` lists the digests that it was asked for. */
export function keyOf(name) {
  const secret = sha256(name);
  const signed = [];
  const sign = async (digest) => {
    signed.push(digest);
    return hex(schnorr.sign(Buffer.from(digest, 'hex'), secret));
  };
  return { secret: hex(secret), pubkey: hex(secp256k1.getPublicKey(secret)), sign, signed };
}

export const PREIMAGE = '5a'.repeat(32);
export const HASH = hex(sha256(Buffer.from(PREIMAGE, 'hex')));

/** Alice holds 1,000. Bob has another seed and another device, `profile`. */
export async function aliceAndBob(host, t, { bob: options, ...mintOptions } = {}) {
  const { mint, wallet: alice } = await setUp(host, t, mintOptions);
  const profile = await host.profile(t);
  const bob = await profile.wallet({ mint: mint.url, background: false, ...options });
  await fund(alice, mint, 1000);
  await mint.clearLog();
  return { mint, alice, bob, profile };
}

/** One token of the proofs of several. */
export async function joined(...texts) {
  const tokens = await Promise.all(texts.map(core.decodeToken));
  return core.encodeToken({ ...tokens[0], proofs: tokens.flatMap(({ proofs }) => proofs) });
}

/** A token of one proof with this very secret. */
export async function tokenWith(mint, amount, secret, unit = 'sat') {
  return core.encodeToken({ mint: mint.url, unit, proofs: await mint.issueToken({ amount, secret, unit }) });
}

/** A token of one proof, locked to a key with any tags. */
export const handMade = (mint, amount, data, tags = []) =>
  tokenWith(mint, amount, JSON.stringify(['P2PK', { nonce: randomUUID(), data, tags }]));
