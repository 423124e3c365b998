// Keeps the list of mints at relays (NUT-27). A new event replaces the old, so only a relay that has
// just been read is written to.
import { decrypt, encrypt, getConversationKey } from 'nostr-tools/nip44';
import { type Event, finalizeEvent, getPublicKey, verifyEvent } from 'nostr-tools/pure';
import { invalidArgument, list } from '../arguments.js';
import type { Base } from '../base.js';
import { NutveilError } from '../errors.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import { throwIfAborted, unixNow } from '../timing.js';
import { normalizeMintUrl } from '../url.js';
import type { Wallet } from '../wallet/wallet.js';
import { type MintList, merge, mintOf, readList, writeList } from './backup-list.js';
import { baseOf, keyOf } from './keys.js';
import { type Attempt, atEach, type Dialling, type Relay, withRelay } from './relay.js';
import { networkOf } from './relay-urls.js';
import type { BackUpMintsOptions, FetchMintsOptions, MintBackup } from './types.js';

const APP_DATA = 30078;
const NAME = 'mint-list';
const MAX_COPIES = 10;
const MAX_BYTES = 40_000;

/** One mnemonic's backup at the app's relays. */
class Shelf {
  readonly #relays: string[];
  readonly #dialling: Dialling;
  readonly #pubkey: string;
  readonly #secret: Uint8Array;

  private constructor(relays: string[], dialling: Dialling) {
    this.#relays = relays;
    this.#dialling = dialling;
    this.#pubkey = getPublicKey(dialling.key);
    this.#secret = getConversationKey(dialling.key, this.#pubkey);
  }

  static async of(base: Base, options: FetchMintsOptions): Promise<Shelf> {
    const { relays, Socket } = networkOf(options);
    return new Shelf(relays, {
      Socket,
      key: await keyOf(base, 'backup'),
      signal: base.signal(options.signal),
    });
  }

  read(): Promise<Attempt<{ url: string; held: MintList }>> {
    return this.#atEach(this.#relays, (url) =>
      withRelay(url, this.#dialling, async (relay) => ({ url, held: await this.#readAt(relay) })),
    );
  }

  /** Leaves alone the relays that have this list already. */
  write(wanted: MintList, copies: { url: string; held: MintList }[]): Promise<Attempt<void>> {
    const text = writeList(wanted, wanted.time);
    if (new TextEncoder().encode(text).length > MAX_BYTES)
      throw new NutveilError(
        'limit-exceeded',
        'A list of mints is at most 40,000 bytes. Take some off with `remove`.',
      );
    const content = encrypt(text, this.#secret);
    const template = { kind: APP_DATA, created_at: wanted.time, tags: [['d', NAME]], content };
    const event = finalizeEvent(template, this.#dialling.key);
    const stale = copies
      .filter(({ held }) => writeList(held, 0) !== writeList(wanted, 0))
      .map(({ url }) => url);
    const writeAt = async (relay: Relay) => {
      await relay.publish(event);
      // A relay also says yes to an event that has lost against another device's.
      let isKept = false;
      await relay.query({ ids: [event.id], limit: 1 }, (found) => {
        isKept ||= found.content === content;
      });
      if (!isKept) throw relay.error('relay-refused', 'accepted the list, but has not kept it');
    };
    return this.#atEach(
      copies.map(({ url }) => url),
      async (url) => (stale.includes(url) ? withRelay(url, this.#dialling, writeAt) : undefined),
    );
  }

  #atEach<T>(relays: string[], work: (url: string) => Promise<T>): Promise<Attempt<T>> {
    return atEach(relays, work).finally(() => throwIfAborted(this.#dialling.signal));
  }

  async #readAt(relay: Relay): Promise<MintList> {
    const copies: MintList[] = [];
    const filter = { kinds: [APP_DATA], authors: [this.#pubkey], '#d': [NAME], limit: MAX_COPIES };
    await relay.query(filter, (event) => {
      if (copies.length === MAX_COPIES || !this.#isOurs(event))
        throw relay.error('invalid-reply', "sent something else than this mnemonic's list of mints");
      try {
        copies.push(readList(decrypt(event.content, this.#secret), event.created_at));
      } catch {
        throw relay.error('invalid-reply', 'holds a list of mints in a form that this version cannot read');
      }
    });
    return merge(copies);
  }

  #isOurs(event: Event): boolean {
    const name = event.tags.find(([tag]) => tag === 'd')?.[1];
    return event.kind === APP_DATA && event.pubkey === this.#pubkey && name === NAME && verifyEvent(event);
  }
}

function toBackup({ mints }: MintList, failed: Attempt<unknown>['failed']): MintBackup {
  return {
    mints: [...mints.keys()]
      .filter(mintOf)
      .sort()
      .map((url) => ({
        url,
        units: mints.get(url)?.length ? (mints.get(url) as string[]).toSorted() : ['sat'],
      })),
    skipped: failed.map(({ relay, error: { code, message } }) => ({ relay, error: { code, message } })),
  };
}

/** The mints that this mnemonic has backed up. It contacts and trusts none of them: ask the user, then `addMint`. */
export async function fetchMints(
  wallet: Wallet | MultiMintWallet,
  options: FetchMintsOptions,
): Promise<MintBackup> {
  const { done, failed } = await (await Shelf.of(baseOf(wallet), options)).read();
  return toBackup(merge(done.map(({ held }) => held)), failed);
}

/** Adds the wallet's mints to those that the relays hold, and returns the whole list. It fails unless a relay then has it. */
export async function backUpMints(
  wallet: Wallet | MultiMintWallet,
  options: BackUpMintsOptions,
): Promise<MintBackup> {
  const base = baseOf(wallet);
  const shelf = await Shelf.of(base, options);
  const remove = list('remove', options.remove ?? []).map(normalizeMintUrl);
  const backUp = async () => {
    const own = 'mintUrl' in wallet ? [{ url: wallet.mintUrl, units: [wallet.unit] }] : await wallet.mints();
    if (own.some(({ url }) => remove.includes(url)))
      throw invalidArgument('A mint that the wallet still has stays in the backup. Call removeMint first.');
    const read = await shelf.read();
    const held = merge(read.done.map((copy) => copy.held));
    // Later than every copy, even if this device's clock is behind.
    const time = Math.max(unixNow(), held.time + 1);
    const mints = new Map(own.map(({ url, units }) => [url, [...units]]));
    const wanted = merge([held, { mints, removed: new Map(remove.map((url) => [url, time])), time }]);
    const written = await shelf.write(wanted, read.done);
    return toBackup(wanted, [...read.failed, ...written.failed]);
  };
  return base.db.lock('nostr/backup', backUp, base.signal(options.signal));
}
