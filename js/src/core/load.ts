import { amountText, integer, list, object, optionalText, seedHex, text } from '../arguments.js';
import { normalizeMintUrl } from '../url.js';
import { Bridge, type CoreOptions } from './bridge.js';
import { toParsed } from './parsed.js';
import type { Core } from './types.js';

const bridges = new WeakMap<object, Bridge>();

/** Loads the WebAssembly core. After a failure it can be called again. */
export async function loadCore(options: CoreOptions = {}): Promise<Core> {
  const bridge = new Bridge(object('The options', options));
  await bridge.start();
  const core = wrap(bridge);
  bridges.set(core, bridge);
  return core;
}

let shared: { bridge: Bridge; users: number } | undefined;

/** The bridge for a wallet: that of the caller's core, a new one, or the one that wallets share by default. */
export function borrowBridge(core: Core | CoreOptions | undefined): { bridge: Bridge; release(): void } {
  if (core === undefined) {
    shared ??= { bridge: new Bridge({}), users: 0 };
    const held = shared;
    held.users++;
    const release = () => {
      if (--held.users > 0) return;
      held.bridge.close();
      shared = undefined;
    };
    return { bridge: held.bridge, release };
  }
  const lent = bridges.get(object('core', core));
  if (lent) return { bridge: lent, release() {} };
  const bridge = new Bridge(core as CoreOptions);
  return { bridge, release: () => bridge.close() };
}

function amountsIn<T extends { amount: unknown }>(name: string, items: readonly T[]) {
  return list(name, items).map((item) => ({
    ...item,
    amount: amountText(object(`Each of ${name}`, item).amount, 0),
  }));
}

function amountsOut<T extends { amount: string }>(items: T[]) {
  return items.map((item) => ({ ...item, amount: BigInt(item.amount) }));
}

function wrap(bridge: Bridge): Core {
  const args = <T>(given: T) => object('The argument', given);
  return {
    async seedFromMnemonic(mnemonic, passphrase) {
      const { seed } = await bridge.call('seed', {
        mnemonic: text('mnemonic', mnemonic),
        passphrase: optionalText('passphrase', passphrase) ?? '',
      });
      return Uint8Array.from(seed.match(/../g) ?? [], (byte) => Number.parseInt(byte, 16));
    },
    async blind(given) {
      const { keysetId, amounts, seed, counter } = args(given);
      const derivation =
        seed === undefined ? {} : { seed: seedHex(seed), counter: integer('counter', counter, 0) };
      const texts = Array.from(list('amounts', amounts), (amount) => amountText(amount, 0));
      return amountsOut(await bridge.call('blind', { keysetId, amounts: texts, ...derivation }));
    },
    async unblind(given) {
      const { outputs, signatures, keys, requireDleq = false } = args(given);
      const batch = {
        outputs: amountsIn('outputs', outputs),
        signatures: amountsIn('signatures', signatures),
      };
      return amountsOut(await bridge.call('unblind', { ...batch, keys: object('keys', keys), requireDleq }));
    },
    async encodeBat(proof) {
      const { id, secret, C } = args(proof);
      return bridge.call('encodeBat', { bat: { id, secret, C } });
    },
    decodeBat: async (bat) => bridge.call('decodeBat', { text: text('The BAT', bat) }),
    async quoteKey(given) {
      const { seed, counter } = args(given);
      return bridge.call('quoteKey', { seed: seedHex(seed), counter: integer('counter', counter, 0) });
    },
    async signQuote(given) {
      const { privkey, quote, outputs, format = 'v1' } = args(given);
      const signed = amountsIn('outputs', outputs).map(({ amount, B_ }) => ({ amount, B_ }));
      return bridge.call('signQuote', { privkey, id: text('quote', quote), outputs: signed, format });
    },
    async linkingKey(given) {
      const { seed, mint } = args(given);
      return bridge.call('linkingKey', { seed: seedHex(seed), mint: new URL(normalizeMintUrl(mint)).origin });
    },
    async matchEndpoint(given) {
      const { endpoints, method, path, patterns } = args(given);
      // Entries come from a mint, and one that is malformed must not spoil the others.
      const valid = list('endpoints', endpoints).filter(
        (entry) => typeof entry?.method === 'string' && typeof entry.path === 'string',
      );
      const request = { method: text('method', method), path: text('path', path) };
      return bridge.call('matchEndpoint', { endpoints: valid, ...request, noPatterns: patterns === false });
    },
    async encodeToken(given) {
      const { mint, unit = 'sat', memo, proofs } = args(given);
      return bridge.call('encodeToken', {
        token: { mint, unit, memo: memo ?? '', proofs: amountsIn('proofs', proofs) },
        dleq: true,
      });
    },
    async decodeToken(pasted) {
      const token = await bridge.call('decodeToken', { text: text('The token', pasted) });
      return { ...token, proofs: amountsOut(token.proofs) };
    },
    parse: async (pasted) => toParsed(await bridge.call('parse', { text: text('The text', pasted) })),
    close: async () => bridge.close(),
  };
}
