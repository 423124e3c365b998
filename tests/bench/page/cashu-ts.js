// The cryptography of cashu-ts, by the calls that its own Wallet makes.
import { Amount, OutputData, signMintQuote } from '@cashu/cashu-ts';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import { HDKey } from '@scure/bip32';
import { time } from './stopwatch.js';

export function load() {}

export function blind({ keysetId, keys, amounts, seed, counter }) {
  const [keyset, total] = [{ id: keysetId, keys }, amounts.reduce((sum, amount) => sum + amount)];
  return time(
    () =>
      seed
        ? OutputData.createDeterministicData(total, seed, counter, keyset, amounts)
        : OutputData.createRandomData(total, keyset, amounts),
    (outputs) =>
      outputs.map(({ secret, blindingFactor, blindedMessage }) => ({
        secret: new TextDecoder().decode(secret),
        r: blindingFactor.toString(16).padStart(64, '0'),
        B_: blindedMessage.B_,
      })),
  );
}

/** toProof verifies the DLEQ proof once. */
export function unblind({ outputs, signatures, keyset }) {
  const held = outputs.map(
    ({ amount, id, B_, r, secret }) =>
      new OutputData({ amount: Amount.from(amount), id, B_ }, BigInt(`0x${r}`), utf8ToBytes(secret)),
  );
  const replied = signatures.map((signature) => ({ ...signature, amount: Amount.from(signature.amount) }));
  return time(
    () => held.map((output, i) => output.toProof(replied[i], keyset)),
    (proofs) => proofs.map(({ C }) => C),
  );
}

let account;

/**
 * cashu-ts derives no quote keys, so they come from the BIP-32 library that it depends on, with the
 * account's key kept. Its Wallet signs each quote in both formats. Only one signer is exported, so
 * `twice` calls that one again.
 */
export function signQuotes({ seed, quotes }, { twice } = {}) {
  return time(() => {
    account ??= HDKey.fromMasterSeed(seed).derive("m/129373'/20'/0'/0'");
    return quotes.map(({ counter, quote, outputs }) => {
      const { publicKey, privateKey } = account.deriveChild(counter);
      const sign = () => signMintQuote(bytesToHex(privateKey), quote, outputs);
      if (twice) sign();
      return { pubkey: bytesToHex(publicKey), signature: sign() };
    });
  });
}
