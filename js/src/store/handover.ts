// Lets the tabs that are open follow a change of password. A new key goes to them by ECDH, and their private
// keys never leave memory, so the old password and all that is ever stored or published do not give it.
import { ignore } from '../errors.js';
import { fromBase64, noSeal, type Seal, sealOf, toBase64 } from './seal.js';

const CURVE = { name: 'ECDH', namedCurve: 'P-256' };
// What each text is sealed as, in place of a record's key.
const ANSWER = 'format/answer';
const HANDOVER = 'format/handover';
const SECRET = 'format/secret';
const WAIVERS = 'format/waivers';
const WAIVER = 'format/waiver';
const MAX_WAIVERS = 20;

/** The sender's public key, and the new key for each tab by that tab's. */
type Handover = { from: string; secrets: Record<string, string> };

/**
 * A tab drops its seal only on a word under that seal, or whoever can write to the store could make it.
 * Each change adds that word for the old seal to a list under the next. So a removal lays all of them open.
 */
export async function addWaiver(old: Seal, next: Seal, stored: string | undefined): Promise<string> {
  const waivers = [...(await openWaivers(old, stored)), await old.close(WAIVER, '')];
  return next.close(WAIVERS, JSON.stringify(waivers.slice(-MAX_WAIVERS)));
}

export async function isWaived(seal: Seal, stored: string | undefined): Promise<boolean> {
  const tries = (await openWaivers(noSeal, stored)).map((waiver) => seal.open(WAIVER, waiver));
  return (await Promise.allSettled(tries)).some(({ status }) => status === 'fulfilled');
}

async function openWaivers(seal: Seal, stored = ''): Promise<string[]> {
  try {
    return [...JSON.parse(await seal.open(WAIVERS, stored))];
  } catch {
    return [];
  }
}

/** One tab's part. All that it says is under the old seal, so only a tab that has that can take part. */
export class Heir {
  #pair: Promise<CryptoKeyPair> | undefined;

  /** Asks for the next key. */
  async answer(old: Seal): Promise<string> {
    return old.close(ANSWER, await this.#publicKey());
  }

  /** Leaves the new key to this tab, and to each whose answer is sound. */
  async bequeath(old: Seal, secret: ArrayBuffer, answers: string[]): Promise<string> {
    const handover: Handover = { from: await this.#publicKey(), secrets: {} };
    const leaveTo = async (to: string) => {
      const shared = await this.#sharedWith(to);
      handover.secrets[to] = await shared.close(SECRET, toBase64(new Uint8Array(secret)));
    };
    await leaveTo(handover.from);
    for (const answer of answers) await old.open(ANSWER, answer).then(leaveTo).catch(ignore);
    return old.close(HANDOVER, JSON.stringify(handover));
  }

  /** The seal that follows `old`. Nothing if it was not left to this tab, or not by one that had `old`. */
  async inherit(old: Seal, stored = ''): Promise<Seal | undefined> {
    try {
      const handover: Handover = JSON.parse(await old.open(HANDOVER, stored));
      const secret = handover.secrets[await this.#publicKey()];
      if (!secret) return undefined;
      const shared = await this.#sharedWith(handover.from);
      return await sealOf(fromBase64(await shared.open(SECRET, secret)));
    } catch {
      return undefined;
    }
  }

  #keys(): Promise<CryptoKeyPair> {
    this.#pair ??= crypto.subtle.generateKey(CURVE, false, ['deriveBits']);
    return this.#pair;
  }

  async #publicKey(): Promise<string> {
    return toBase64(new Uint8Array(await crypto.subtle.exportKey('raw', (await this.#keys()).publicKey)));
  }

  async #sharedWith(publicKey: string): Promise<Seal> {
    const theirs = await crypto.subtle.importKey('raw', fromBase64(publicKey), CURVE, false, []);
    const { privateKey } = await this.#keys();
    const point = await crypto.subtle.deriveBits({ name: 'ECDH', public: theirs }, privateKey, 256);
    return sealOf(await crypto.subtle.digest('SHA-256', point));
  }
}
