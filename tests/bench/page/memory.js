// Reads the size of the core's memory while it blinds, verifies and unblinds.
import { loadCore } from 'nutveil/core';
import { challenge, publicKey, respond, scalarHex, signBlinded, uncompressed } from '../libsecp.js';

const ONE = scalarHex(1n);
const GENERATOR = publicKey(ONE);
const G = uncompressed(GENERATOR);

/** With 1 as key and nonce, a valid signature takes no multiplication. Verifying it is as much work as ever. */
function signCheaply({ amount, id, B_ }) {
  const point = uncompressed(B_);
  const e = challenge(G, point, G, point);
  return { amount, id, C_: B_, dleq: { e, s: respond(ONE, e, ONE) } };
}

/** In this thread, where the instance can be caught as it is made. */
async function loadWatchedCore() {
  const { instantiate } = WebAssembly;
  const instances = [];
  WebAssembly.instantiate = async (...args) => {
    instances.push(await instantiate(...args));
    return instances.at(-1);
  };
  const core = await loadCore({ worker: false });
  const size = () => {
    if (instances.length !== 1) throw new Error('The core crashed and started again.');
    return instances[0].exports.memory.buffer.byteLength;
  };
  return { core, size };
}

/** Returns the bytes at the start and after each batch. The first batch uses every key of `keyset`, to fill the key cache. */
export async function measure({ keyset, keysetIds, batches, batchSize }) {
  const { core, size } = await loadWatchedCore();
  const seed = crypto.getRandomValues(new Uint8Array(64));
  const denominations = Object.keys(keyset.keys).map(Number);
  const sizes = [size()];
  for (let batch = 0; batch < batches; batch++) {
    const [keys, sign] =
      batch === 0
        ? [keyset.keys, (output) => signBlinded(output, keyset.privkeys[output.amount])]
        : [{ 1: GENERATOR }, signCheaply];
    const amounts = Array.from({ length: batchSize }, (_, i) =>
      batch === 0 ? denominations[i % denominations.length] : 1,
    );
    const derivation = batch % 3 === 0 ? {} : { seed, counter: batch * batchSize };
    const outputs = await core.blind({ keysetId: keysetIds[batch % 2], amounts, ...derivation });
    const proofs = await core.unblind({ outputs, signatures: outputs.map(sign), keys, requireDleq: true });
    if (proofs.length !== batchSize) throw new Error('Proofs are missing.');
    sizes.push(size());
  }
  return sizes;
}
