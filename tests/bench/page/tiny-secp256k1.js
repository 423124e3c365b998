// The curve operations on libsecp256k1, in the page's own thread. Hashing is in JavaScript.
import { hmac } from '@noble/hashes/hmac.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes } from '@noble/hashes/utils.js';
import { privateAdd } from 'tiny-secp256k1';
import * as libsecp from '../libsecp.js';
import { time } from './stopwatch.js';

export function load() {}

/** Random secrets only. */
export function blind({ amounts }) {
  return time(() =>
    amounts.map(() => {
      const [secret, r] = [libsecp.randomHex(), libsecp.randomHex()];
      return { secret, r, B_: libsecp.blind(secret, r) };
    }),
  );
}

export function unblind({ outputs, signatures, keyset }) {
  const keys = new Map(
    Object.entries(keyset.keys).map(([amount, key]) => [+amount, libsecp.uncompressed(key)]),
  );
  return time(() =>
    outputs.map((output, i) => libsecp.verifyAndUnblind(output, signatures[i], keys.get(output.amount))),
  );
}

/** It is given the account's key, and takes the last BIP-32 step itself. */
export function signQuotes({ account, quotes }) {
  return time(() =>
    quotes.map(({ counter, quote, outputs }) => {
      const index = new Uint8Array(4);
      new DataView(index.buffer).setUint32(0, counter);
      const tweak = hmac(sha512, account.chainCode, concatBytes(account.publicKey, index)).slice(0, 32);
      const privkey = bytesToHex(privateAdd(account.privateKey, tweak));
      return { pubkey: libsecp.publicKey(privkey), signature: libsecp.signQuote(privkey, quote, outputs) };
    }),
  );
}
