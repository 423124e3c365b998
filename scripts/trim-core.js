// Takes out of core.wasm what Go's linker keeps although nothing uses it. No library's source is changed.
import { createHash } from 'node:crypto';

/** A body with no locals and the one instruction `unreachable`: calling it stops the core. */
const TRAP = Buffer.from([0, 0x00, 0x0b]);

// The linker writes each / and * of a function's name as _.
const DECRED = 'github.com_decred_dcrd_dcrec_secp256k1_v4.';
const REQUIRED = [
  `${DECRED}ParsePubKey`,
  `${DECRED}ScalarMultNonConst`,
  `${DECRED}__ModNScalar_.Mul2`,
  'github.com_tyler_smith_go_bip32.__Key_.NewChildKey',
  'github.com_tyler_smith_go_bip39.NewMnemonic',
  'github.com_tyler_smith_go_bip39.EntropyFromMnemonic',
];

const DECRED_TABLE = {
  start: Buffer.from('eJyk2wNCIAgAAMBs'),
  length: 698_032,
  sha256: '849ecbc4b7aeeb4e0697a5b4a526d18a806bbfe95f536950ef2f528443d31d90',
};
const P256_TABLE = {
  start: Buffer.from('3c14a918d430e77901b6ed5ffc95ba75', 'hex'),
  length: 88_064,
  sha256: 'a3a5d08c40939adb7c0e9e4f5b689721296130750ab4e38fe4543294c8dbbfe3',
};

/** Zeroes a table if it is there, to the byte, and tells whether it was. */
function erase(memory, { start, length, sha256 }) {
  const at = memory.indexOf(start);
  const table = memory.subarray(at, at + length);
  const found = at >= 0 && createHash('sha256').update(table).digest('hex') === sha256;
  if (found) table.fill(0);
  return found;
}

/** Makes traps of the functions of some packages, except those that run when the core starts. */
function trap(functions, packages) {
  for (const item of functions) {
    if (packages.test(item.name) && !/^\w+\.init(\.\d+)?$/.test(item.name)) item.body = TRAP;
  }
}

/** The product is specified to be built on three libraries. */
export function requireLibraries({ functions }) {
  const missing = REQUIRED.filter((wanted) => !functions.some(({ name }) => name === wanted));
  if (missing.length > 0) throw new Error(`core.wasm does not link ${missing.join(', ')}.`);
}

/** Only ScalarBaseMultNonConst reads the table, so it is dead just as long as that is not linked. */
export function dropDecredTable({ functions, memory }) {
  if (functions.some(({ name }) => name.startsWith(DECRED) && /basemult/i.test(name))) {
    throw new Error(
      "core.wasm calls decred's multiplication of the base point, whose table it leaves out. " +
        'Multiply a secret with sdk/internal/curve, and a public value with ScalarMultNonConst.',
    );
  }
  if (!erase(memory, DECRED_TABLE)) {
    throw new Error(
      "decred's base-point table has changed. See that only ScalarBaseMultNonConst reads it, " +
        'then describe it anew in scripts/trim-core.js.',
    );
  }
  // What unpacks the table starts here, so a read that the check above missed cannot go unnoticed.
  trap(functions, /^compress_zlib\.|^compress_flate\.__(decompressor|huffmanDecoder|dictDecoder)_/);
}

/**
 * decred and go-bip32 import crypto/ecdsa for its types, and its FIPS self-tests, which never run here,
 * bring four NIST curves. With a Go that has them elsewhere, the binary is only larger.
 */
export function dropNistCurves({ functions, memory }) {
  trap(functions, /^crypto_internal_fips140_(nistec|nistec_fiat|bigmod|ecdsa|ecdh)\./);
  if (functions.some(({ name, body }) => name.includes('P256Point') && body === TRAP))
    erase(memory, P256_TABLE);
}
