import { text } from './arguments.js';
import { NutveilError } from './errors.js';

const loopback = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

export function parseUrl(value: unknown, base?: string): URL | undefined {
  try {
    return new URL(value as string, base);
  } catch {
    return undefined;
  }
}

export const isLoopback = (url: URL): boolean => loopback.test(url.hostname);

/** Only https, or http on loopback, may carry a credential. */
export function isSecure(url: URL): boolean {
  const encrypted = url.protocol === 'https:' || (url.protocol === 'http:' && loopback.test(url.hostname));
  return encrypted && !url.username && !url.password;
}

/** Whether a redirect has kept to https, or to the origin that it started at. */
export function isAsSafe(reached: string, asked: string): boolean {
  const url = new URL(reached);
  return url.origin === new URL(asked).origin || (url.protocol === 'https:' && !loopback.test(url.hostname));
}

export function isOnion(url: URL): boolean {
  return url.protocol === 'http:' && url.hostname.endsWith('.onion') && !url.username && !url.password;
}

/** One spelling for each mint. It is here and not in Go because a wallet opens before the core loads. */
export function normalizeMintUrl(input: unknown): string {
  const typed = text('mint', input)
    .replace(/[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g, '')
    .replace(/^[\s"'<]+/, '')
    .replace(/(?<![\s"'>])[\s"'>]+$/, '');
  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(typed);
  const url = /\s/.test(typed) ? undefined : parseUrl(hasScheme ? typed : `https://${typed}`);
  const onion = url?.hostname.endsWith('.onion');
  if (url && !hasScheme && (onion || loopback.test(url.hostname))) url.protocol = 'http:';
  if (!url || !(isSecure(url) || (onion && url.protocol === 'http:'))) {
    throw new NutveilError(
      'invalid-url',
      "A mint's URL must be https, such as https://mint.example, or http on loopback or Tor, with no password in it.",
    );
  }
  return url.origin + url.pathname.replace(/(?<!\/)\/+$/, '').replace(/\/v1\/info$/, '');
}

/** Resolves a route of the mint. A URL that leads anywhere else is refused: it would be sent credentials. */
export function mintRoute(mint: string, target: string | URL): { url: string; path: string } {
  const given = target instanceof URL ? target.href : text('The path', target);
  const url = parseUrl(given) ?? parseUrl(`${mint}/${given.replace(/^\//, '')}`);
  const address = url && !url.username && !url.password ? url.origin + url.pathname : '';
  if (!url || !address.startsWith(`${mint}/`) || given.startsWith('//')) {
    throw new NutveilError(
      'invalid-url',
      `auth.fetch reaches only ${mint}. For other origins use fetchService.`,
    );
  }
  return { url: address + url.search, path: address.slice(mint.length) };
}
