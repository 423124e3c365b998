// Private messages as cashu.me writes and reads them: layer by layer, with nostr-tools' primitives alone.
import { createHmac } from 'node:crypto';
import { decode } from 'nostr-tools/nip19';
import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44';
import { finalizeEvent, generateSecretKey, getEventHash, getPublicKey } from 'nostr-tools/pure';
import { core, MNEMONIC } from '../../support/money.js';

export const now = () => Math.floor(Date.now() / 1000);
export const SEED = await core.seedFromMnemonic(MNEMONIC);
export const INBOX_KEY = createHmac('sha256', SEED).update('Nutveil_nostr_inbox_v1').digest();

/** `age` is how many seconds the wrap is dated back. */
export function giftWrap(nprofile, content, age = 0) {
  const [sender, to] = [generateSecretKey(), decode(nprofile).data.pubkey];
  const layer = (kind, tags, inner, key) =>
    finalizeEvent(
      {
        kind,
        tags,
        created_at: now() - age,
        content: encrypt(JSON.stringify(inner), getConversationKey(key, to)),
      },
      key,
    );
  const rumor = { kind: 14, content, tags: [['p', to]], created_at: now(), pubkey: getPublicKey(sender) };
  const seal = layer(13, [], { ...rumor, id: getEventHash(rumor) }, sender);
  return layer(1059, [['p', to]], seal, generateSecretKey());
}

export function openWrap(wrap, key) {
  const open = ({ content, pubkey }) => JSON.parse(decrypt(content, getConversationKey(key, pubkey)));
  const seal = open(wrap);
  return { seal, rumor: open(seal) };
}

/** Its unit is empty if the request has none. */
export async function payloadFrom(mint, amount, id) {
  return JSON.stringify({ id, mint: mint.url, unit: '', proofs: await mint.issueToken({ amount }) });
}
