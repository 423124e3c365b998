// The payer's side: delivers a payment to the relays that a request names.
import { decode } from 'nostr-tools/nip19';
import { type Event, generateSecretKey, verifyEvent } from 'nostr-tools/pure';
import { ignore, NutveilError } from '../errors.js';
import { sleep } from '../timing.js';
import type { Transport } from '../wallet/types.js';
import { wrap } from './gift-wrap.js';
import { atEach, type Dialling, withRelay } from './relay.js';
import { foreignRelays, networkOf } from './relay-urls.js';
import type { NostrOptions } from './types.js';

const INBOX_RELAYS = 10050;
/** How long the other relays are waited for after the first has accepted, since that one may lie. */
const GRACE = 2000;

function profileOf(target: string): { pubkey: string; relays?: string[] } {
  try {
    const { type, data } = decode(target.replace(/^nostr:/i, ''));
    if (type === 'nprofile') return data;
    if (type === 'npub' && data.length === 64) return { pubkey: data };
  } catch {}
  throw new NutveilError('invalid-request', "The request's Nostr target is not an nprofile or an npub.");
}

/** Where a key has said that it reads its messages (NIP-17). */
async function lookUpRelays(pubkey: string, relays: string[], dialling: Dialling): Promise<unknown[]> {
  let newest: Event | undefined;
  const take = (event: Event) => {
    const isNewer = event.created_at > (newest?.created_at ?? -1);
    if (isNewer && event.kind === INBOX_RELAYS && event.pubkey === pubkey && verifyEvent(event))
      newest = event;
  };
  const filter = { kinds: [INBOX_RELAYS], authors: [pubkey], limit: 1 };
  await atEach(relays, (url) => withRelay(url, dialling, (relay) => relay.query(filter, take)));
  return newest?.tags.filter(([name]) => name === 'relay').map(([, url]) => url) ?? [];
}

/** For the option `transports`. The app's `relays` are asked only where to find a payee whose request names none. */
export function nostrTransport(options: NostrOptions): Transport {
  const network = networkOf(options);
  return {
    type: 'nostr',
    async deliver({ target, tags, payload, signal }) {
      const nips = tags.filter(([name]) => name === 'n').flatMap((tag) => tag.slice(1));
      if (nips.length > 0 && !nips.includes('17'))
        throw new NutveilError(
          'unsupported',
          'The payee does not read NIP-17, the one kind of message that is sent.',
        );
      const { pubkey, relays: given = [] } = profileOf(target);
      const dialling = { Socket: network.Socket, key: generateSecretKey(), signal };
      const event = wrap(payload, dialling.key, pubkey);
      const named = given.length > 0 ? given : await lookUpRelays(pubkey, network.relays, dialling);
      const relays = foreignRelays(named, network);
      if (relays.length === 0)
        throw new NutveilError(
          'invalid-request',
          'The payee names no relay that can be used: wss, at a public name.',
        );

      const ending = new AbortController();
      await new Promise((resolve, reject) => {
        atEach(relays, async (url) => {
          await withRelay(url, dialling, (relay) => relay.publish(event));
          sleep(GRACE, ending.signal).then(resolve, ignore);
        }).then(resolve, reject);
      }).finally(() => ending.abort());
    },
  };
}
