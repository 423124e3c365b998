// Blinding, unblinding and signing. Each library has a fresh page for each row.
import assert from 'node:assert/strict';
import { HDKey } from '@scure/bip32';
import { amountsOver, BATCH, KEYSET_IDS, newKeyset, randomOutputs } from '../fixtures.js';
import * as libsecp from '../libsecp.js';
import { call } from '../rig.js';
import { race } from '../rounds.js';

const NUTVEIL = { name: 'Nutveil', module: 'nutveil-core' };
const CASHU_TS = { name: 'cashu-ts', module: 'cashu-ts' };
const TUNED = { name: 'cashu-ts, tuned by hand', module: 'cashu-ts-tuned' };
const LIBSECP = { name: 'libsecp256k1', module: 'tiny-secp256k1' };

const QUOTES = 20;
const newSeed = () => crypto.getRandomValues(new Uint8Array(64));

async function compare(rig, { title, target, operation, libraries, ...rules }) {
  const contenders = [];
  for (const library of libraries) {
    const page = await rig.freshPage();
    await call(page, library.module, 'load');
    contenders.push({
      ...library,
      run: (input) => call(page, library.module, operation, input, library.options),
    });
  }
  return { work: title, results: await race(contenders, rules), target };
}

function unblinding(rig, title, denominations) {
  const { privkeys, ...keyset } = newKeyset(denominations);
  return compare(rig, {
    title,
    target: 10,
    operation: 'unblind',
    libraries: [NUTVEIL, CASHU_TS, TUNED, LIBSECP],
    input() {
      const outputs = randomOutputs(keyset.id, amountsOver(denominations, BATCH));
      const signatures = outputs.map((output) => libsecp.signBlinded(output, privkeys[output.amount]));
      const expected = outputs.map(({ secret, amount }) => libsecp.signSecret(secret, privkeys[amount]));
      return { outputs, signatures, keyset, expected };
    },
    check: (points, { expected }) => assert.deepEqual(points, expected),
  });
}

/** Random without a keyset `version`. */
function blinding(rig, title, version) {
  const seed = version && newSeed();
  const order = {
    keysetId: KEYSET_IDS[version ?? '01'],
    keys: newKeyset(10).keys,
    amounts: amountsOver(10, BATCH),
  };
  const firstResults = new Map();
  return compare(rig, {
    title,
    target: 4,
    operation: 'blind',
    libraries: [NUTVEIL, CASHU_TS, TUNED, ...(seed ? [] : [LIBSECP])],
    input: (round) => ({ ...order, seed, counter: round * BATCH }),
    check(outputs, { counter }) {
      assert.equal(new Set(outputs.map(({ secret }) => secret)).size, BATCH);
      for (const { secret, r, B_ } of outputs) assert.equal(B_, libsecp.blind(secret, r));
      if (!firstResults.has(counter)) firstResults.set(counter, outputs);
      else if (seed) assert.deepEqual(outputs, firstResults.get(counter));
    },
  });
}

function signing(rig) {
  const seed = newSeed();
  const parent = HDKey.fromMasterSeed(seed).derive("m/129373'/20'/0'/0'");
  const account = { privateKey: parent.privateKey, publicKey: parent.publicKey, chainCode: parent.chainCode };
  return compare(rig, {
    title: `Derive a quote key and sign a quote of 10 outputs, ${QUOTES} times in a row`,
    operation: 'signQuotes',
    libraries: [
      NUTVEIL,
      CASHU_TS,
      { ...CASHU_TS, name: 'cashu-ts, signing twice as its `Wallet` does', options: { twice: true } },
      LIBSECP,
    ],
    input(round) {
      const quotes = Array.from({ length: QUOTES }, (_, i) => ({
        counter: round * QUOTES + i,
        quote: crypto.randomUUID(),
        outputs: randomOutputs(KEYSET_IDS['01'], amountsOver(10, 10)),
      }));
      return { seed, account, quotes };
    },
    check(signed, { quotes }) {
      for (const [i, { counter, quote, outputs }] of quotes.entries()) {
        const { pubkey, signature } = signed[i];
        assert.equal(pubkey, Buffer.from(parent.deriveChild(counter).publicKey).toString('hex'));
        assert.ok(libsecp.verifyQuote(pubkey, quote, outputs, signature));
      }
    },
  });
}

export const cryptography = {
  'verify-bats': (rig) => unblinding(rig, 'Verify DLEQ and unblind 100 BATs (one key)', 1),
  'verify-ecash': (rig) => unblinding(rig, 'Verify DLEQ and unblind 100 outputs (10 denominations)', 10),
  'blind-random': (rig) => blinding(rig, 'Blind 100 random outputs'),
  'blind-00': (rig) => blinding(rig, 'Derive and blind 100 outputs (NUT-13, `00` keyset)', '00'),
  'blind-01': (rig) => blinding(rig, 'Derive and blind 100 outputs (NUT-13, `01` keyset)', '01'),
  'sign-quote': signing,
};
