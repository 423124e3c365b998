// Reads an inbox's messages from its relays: those that they have stored, and then each as it comes.
import { type Event, getEventHash, getPublicKey } from 'nostr-tools/pure';
import type { Database } from '../store/database.js';
import { between, sleep, unixNow } from '../timing.js';
import { GIFT_WRAP, unwrap } from './gift-wrap.js';
import { type Dialling, type Relay, withRelay } from './relay.js';

const DAY = 86_400;
/** A sender dates its wrap up to two days back (NIP-59). The third is for its clock. */
const BACKDATING = 3 * DAY;
/** All is read again this often, for what was dated earlier still or what a relay has held back. */
const SWEEP_EVERY = 7 * DAY;
const PAGE = 100;
const MAX_PAGES = 400;
const MAX_REMEMBERED = 100_000;
const PATIENCE = 30_000;
const HEARTBEAT = 60_000;
const [FIRST_PAUSE, LONGEST_PAUSE] = [2000, 300_000];

/** When a relay was last read to the end, and when from the beginning, in seconds. */
interface Bookmark {
  readAt: number;
  sweptAt: number;
}

export interface ReaderParts extends Pick<Dialling, 'Socket' | 'key'> {
  db: Database;
  /** Resolves once the message is safe. If it fails, the message is read again later. */
  keep(text: string): Promise<void>;
  report(error: unknown): void;
}

/** One connection. A message that cannot be kept does not end it, or that would hide all older ones. */
interface Reading {
  relay: Relay;
  take(event: Event): Promise<void>;
  /** Fails if a message was not kept. */
  requireAllKept(): void;
}

export class Reader {
  readonly pubkey: string;
  readonly #parts: ReaderParts;
  readonly #seen = new Set<string>();

  constructor(parts: ReaderParts) {
    this.#parts = parts;
    this.pubkey = getPublicKey(parts.key);
  }

  readAll(url: string, signal: AbortSignal): Promise<void> {
    return this.#connect(url, signal, (reading) => this.#catchUp(reading, true));
  }

  /** Stays connected until the signal aborts. */
  async follow(url: string, signal: AbortSignal): Promise<void> {
    for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      await this.#connect(url, signal, async (reading) => {
        const { relay, take, requireAllKept } = reading;
        // It has no `since`, which would hide what is backdated, and comes first, so that nothing falls between.
        await relay.query({ ...this.#filter, limit: 1 }, take, true);
        for (;;) {
          await this.#catchUp(reading, false);
          for (const start = unixNow(); Math.abs(unixNow() - start) < DAY; pause = FIRST_PAUSE / 2) {
            await relay.listen(HEARTBEAT);
            // A connection can die without a sign.
            await relay.query({ ...this.#filter, limit: 1, until: 1 }, take);
            requireAllKept();
          }
        }
      }).catch(this.#parts.report);
      await sleep(between(pause / 2, pause), signal);
    }
  }

  get #filter() {
    return { kinds: [GIFT_WRAP], '#p': [this.pubkey] };
  }

  #connect(url: string, signal: AbortSignal, work: (reading: Reading) => Promise<void>): Promise<void> {
    const { Socket, key, report } = this.#parts;
    return withRelay(url, { Socket, key, signal, patience: PATIENCE, onSkipped: report }, (relay) => {
      let failure: unknown;
      return work({
        relay,
        take: (event) =>
          this.#take(event).catch((error) => {
            failure = error;
          }),
        requireAllKept() {
          if (failure) throw failure;
        },
      });
    });
  }

  async #catchUp(reading: Reading, isAsked: boolean): Promise<void> {
    const [{ db }, name, now] = [
      this.#parts,
      `nostr/relay/${encodeURIComponent(reading.relay.url)}`,
      unixNow(),
    ];
    const last = await db.get<Bookmark>(name);
    // A bookmark in the future was set by a wrong clock.
    const isRecent = !isAsked && last && last.readAt <= now && now - last.sweptAt < SWEEP_EVERY;
    await this.#readSince(reading, isRecent ? last.readAt - BACKDATING : 0);
    reading.requireAllKept();
    await db.put(name, { readAt: now, sweptAt: isRecent ? last.sweptAt : now } satisfies Bookmark);
  }

  /** Newest first. A relay may give fewer than were asked for, so only an empty page is the last. */
  async #readSince({ relay, take }: Reading, since: number): Promise<void> {
    for (let pages = 0, until = Infinity; until > since; pages++) {
      if (pages === MAX_PAGES)
        throw relay.error('limit-exceeded', `holds more than ${MAX_PAGES} pages of messages for this inbox`);
      let oldest = Infinity;
      const filter = {
        ...this.#filter,
        limit: PAGE,
        ...(since > 0 && { since }),
        ...(pages > 0 && { until }),
      };
      await relay.query(filter, (event) => {
        if (event.created_at <= until) oldest = Math.min(oldest, event.created_at);
        return take(event);
      });
      if (oldest === Infinity) return;
      // The page may have ended amid the events of one second.
      until = oldest < until ? oldest : until - 1;
    }
  }

  async #take(event: Event): Promise<void> {
    // Not the id that it claims, or one relay could have another's event passed over.
    const id = getEventHash(event);
    if (event.kind !== GIFT_WRAP || this.#seen.has(id)) return;
    const text = unwrap(event, this.#parts.key);
    if (text !== undefined) await this.#parts.keep(text);
    if (this.#seen.size === MAX_REMEMBERED) this.#seen.clear();
    this.#seen.add(id);
  }
}
