// Which relays may be contacted.
import { invalidArgument, list, object } from '../arguments.js';
import { NutveilError } from '../errors.js';
import { isLoopback, parseUrl } from '../url.js';
import type { NostrOptions } from './types.js';

const MAX_RELAYS = 8;
/** An nprofile gives a relay's length in one byte. */
const MAX_URL = 255;
/** A name with a public ending: no IP address, and nothing that only a local network knows. */
const PUBLIC_HOST = /\.(?!(localhost|localdomain|local|internal|lan|arpa)$)[a-z][a-z\d-]+$/;

export interface Network {
  relays: string[];
  Socket: typeof WebSocket;
}

const spell = (url: URL) =>
  url.origin + (url.pathname === '/' && !url.search ? '' : url.pathname + url.search);

function parseRelay(given: unknown): URL | undefined {
  const url = typeof given === 'string' ? parseUrl(given) : undefined;
  if (!url || url.username || url.password || spell(url).length > MAX_URL) return undefined;
  return url.protocol === 'wss:' || (url.protocol === 'ws:' && isLoopback(url)) ? url : undefined;
}

function ownRelay(given: unknown): string {
  const url = parseRelay(given);
  if (url) return spell(url);
  throw new NutveilError(
    'invalid-url',
    `A relay's URL must be wss, or ws on loopback, with no password and at most ${MAX_URL} characters.`,
  );
}

export function networkOf(options: NostrOptions): Network {
  const { relays: given, WebSocket: Socket = globalThis.WebSocket } = object('The options', options);
  const relays = [...new Set(list('relays', given).map(ownRelay))];
  if (relays.length === 0 || relays.length > MAX_RELAYS)
    throw invalidArgument(`relays must name from 1 to ${MAX_RELAYS} relays.`);
  if (typeof Socket !== 'function')
    throw invalidArgument(
      "There is no WebSocket here. Pass one as `WebSocket`, such as that of the package 'ws'.",
    );
  return { relays, Socket: Socket as typeof WebSocket };
}

/** The usable ones among a stranger's relays, who must not reach this device's own servers. */
export function foreignRelays(named: readonly unknown[], { relays: own }: Network): string[] {
  const isLocalApp = own.every((relay) => isLoopback(new URL(relay)));
  const usable = named
    .flatMap((given) => parseRelay(given) ?? [])
    .filter((url) =>
      isLoopback(url) ? isLocalApp : PUBLIC_HOST.test(url.hostname) || own.includes(spell(url)),
    );
  return [...new Set(usable.map(spell))].slice(0, MAX_RELAYS);
}
