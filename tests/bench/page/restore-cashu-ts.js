// cashu-ts leaves two parts of a restore to the app: dropping spent proofs, and storing the rest.
import { Wallet } from '@cashu/cashu-ts';
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha512 } from '@noble/hashes/sha2.js';
import { openDB } from 'idb';
import { time } from './stopwatch.js';

/** Its default of 500 would search 200 counters beyond the gap. */
const BATCH_SIZE = 100;

const openStore = (name) => openDB(name, 1, { upgrade: (db) => db.createObjectStore('wallet') });

export async function restore({ mint, name, mnemonic, gap }) {
  const wallet = new Wallet(mint, {
    bip39seed: pbkdf2(sha512, mnemonic, 'mnemonic', { c: 2048, dkLen: 64 }),
  });
  const [db] = await Promise.all([openStore(name), wallet.loadMint()]);
  return time(async () => {
    const { proofs, lastCounterWithSignature } = await wallet.batchRestore(gap, BATCH_SIZE);
    const { unspent } = await wallet.groupProofsByState(proofs);
    // All in one record, which is the cheapest way to store them.
    const transaction = db.transaction('wallet', 'readwrite', { durability: 'strict' });
    const plain = unspent.map((proof) => ({ ...proof, amount: proof.amount.toBigInt() }));
    transaction.store.put({ proofs: plain, lastCounterWithSignature }, 'state');
    await transaction.done;
  });
}

export async function stored({ name }) {
  return (await (await openStore(name)).get('wallet', 'state')).proofs;
}
