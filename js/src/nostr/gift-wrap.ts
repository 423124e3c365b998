// Private messages (NIP-17): a rumor in a seal in a gift wrap.
import { decrypt, getConversationKey } from 'nostr-tools/nip44';
import { createRumor, createSeal, createWrap } from 'nostr-tools/nip59';
import type { Event } from 'nostr-tools/pure';
import { NutveilError } from '../errors.js';

export const GIFT_WRAP = 1059;
const CHAT_MESSAGE = 14;
/** A longer rumor makes a seal of over 65,535 bytes, which older readers of NIP-44 drop without a word. */
const MAX_RUMOR = 40_960;

export function wrap(content: string, from: Uint8Array, to: string): Event {
  const rumor = createRumor({ kind: CHAT_MESSAGE, tags: [['p', to]], content }, from);
  if (new TextEncoder().encode(JSON.stringify(rumor)).length > MAX_RUMOR)
    throw new NutveilError(
      'limit-exceeded',
      'The payment has too many proofs for a Nostr message of 40 KiB.',
    );
  try {
    return createWrap(createSeal(rumor, from, to), to);
  } catch {
    throw new NutveilError('invalid-request', "The request's Nostr key is not a point on the curve.");
  }
}

/** The text of a message to `key`, if it is one. Ecash is good whoever sent it, so no signature is checked. */
export function unwrap(event: Event, key: Uint8Array): string | undefined {
  const open = ({ content, pubkey }: Event): Event =>
    JSON.parse(decrypt(content, getConversationKey(key, pubkey)));
  try {
    const { content } = open(open(event));
    return typeof content === 'string' ? content : undefined;
  } catch {
    return undefined;
  }
}
