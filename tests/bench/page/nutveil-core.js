// Nutveil's cryptography as an app calls it: through loadCore, the bridge and the default worker.
import { loadCore } from 'nutveil/core';
import { time } from './stopwatch.js';

let core;

export async function load() {
  core = await loadCore();
}

export function blind({ keysetId, amounts, seed, counter }) {
  return time(
    () => core.blind({ keysetId, amounts, seed, counter }),
    (outputs) => outputs.map(({ secret, r, B_ }) => ({ secret, r, B_ })),
  );
}

export function unblind({ outputs, signatures, keyset }) {
  return time(
    () => core.unblind({ outputs, signatures, keys: keyset.keys, requireDleq: true }),
    (proofs) => proofs.map(({ C }) => C),
  );
}

export function signQuotes({ seed, quotes }) {
  return time(async () => {
    const signed = [];
    for (const { counter, quote, outputs } of quotes) {
      const { pubkey, privkey } = await core.quoteKey({ seed, counter });
      signed.push({ pubkey, signature: await core.signQuote({ privkey, quote, outputs, format: 'legacy' }) });
    }
    return signed;
  });
}
