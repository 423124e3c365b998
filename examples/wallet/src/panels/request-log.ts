import type { Exposure, MintAuth, RequestEvent } from 'nutveil';
import { h } from '../ui/dom.js';
import { badge } from './exposure.js';

const MAX_ROWS = 50;

/** The first that the path starts with. */
const PURPOSES: [prefix: string, purpose: string][] = [
  ['/v1/auth/blind/mint', 'Get blind tokens'],
  ['/v1/auth/blind/key', 'Read the token keys'],
  ['/v1/mint/quote/bolt11/', 'Check a top-up'],
  ['/v1/mint/quote', 'Ask for an invoice'],
  ['/v1/mint', 'Collect ecash'],
  ['/v1/melt/quote/bolt11/', 'Check a payment'],
  ['/v1/melt/quote', 'Price a payment'],
  ['/v1/melt', 'Pay an invoice'],
  ['/v1/swap', 'Swap ecash'],
  ['/v1/checkstate', 'Check what is spent'],
  ['/v1/restore', 'Search for ecash'],
  ['/v1/key', 'Read the mint’s keys'],
  ['/v1/info', 'Read the mint’s rules'],
];

function exposureOf({ credentials }: RequestEvent): Exposure {
  if (credentials.length === 0) return 'open';
  return credentials.every((credential) => credential === 'bat') ? 'blind' : 'identified';
}

function describe(mint: string, { method, url, status }: RequestEvent): [purpose: string, route: string] {
  const outcome = status === undefined ? 'no reply' : status;
  if (!url.startsWith(`${mint}/`))
    return ['Call a service', `${method} ${new URL(url).pathname} · ${outcome}`];
  const path = url.slice(mint.length);
  const purpose = PURPOSES.find(([prefix]) => path.startsWith(prefix))?.[1] ?? 'Ask the mint';
  // A quote's id is no business of someone looking at the screen.
  return [purpose, `${method} ${path.replace(/(bolt11|keys)\/.+/, '$1/…')} · ${outcome}`];
}

/** Not a live region: polling would keep a screen reader talking. */
export function requestLog(auth: MintAuth): HTMLElement {
  const empty = h('p', { class: 'hint' }, 'Requests from this tab appear here, with what each one reveals.');
  const list = h('ol', { class: 'requests', tabindex: 0, 'aria-label': 'Latest requests', hidden: true });
  let latest = { key: '', times: 0 };

  auth.on('request', (request) => {
    const [purpose, route] = describe(auth.mint, request);
    const exposure = exposureOf(request);
    const key = `${route} ${exposure}`;
    latest = { key, times: key === latest.key ? latest.times + 1 : 1 };
    if (latest.times > 1) list.firstChild?.remove();
    const title = h('p', {}, purpose, latest.times > 1 && h('span', { class: 'muted' }, ` ×${latest.times}`));
    list.prepend(h('li', {}, h('div', {}, title, h('code', {}, route)), badge(exposure)));
    list.children[MAX_ROWS]?.remove();
    empty.hidden = true;
    list.hidden = false;
  });
  return h('div', {}, empty, list);
}
