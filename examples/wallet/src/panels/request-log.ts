import type { Exposure, RequestEvent, Wallet } from 'nutveil';
import { type Mints, nameOf } from '../mints.js';
import { h } from '../ui/dom.js';
import { badge } from './exposure.js';

const MAX_ROWS = 50;

/** The first that the path matches. */
const PURPOSES: [route: RegExp, purpose: string][] = [
  [/^\/v1\/auth\/blind\/mint/, 'Get blind tokens'],
  [/^\/v1\/auth\/blind\/key/, 'Read the token keys'],
  [/^\/v1\/mint\/quote\/\w+\//, 'Check a top-up'],
  [/^\/v1\/mint\/quote/, 'Ask for an invoice'],
  [/^\/v1\/mint/, 'Collect ecash'],
  [/^\/v1\/melt\/quote\/\w+\//, 'Check a payment'],
  [/^\/v1\/melt\/quote/, 'Price a payment'],
  [/^\/v1\/melt/, 'Make a payment'],
  [/^\/v1\/swap/, 'Swap ecash'],
  [/^\/v1\/checkstate/, 'Check what is spent'],
  [/^\/v1\/restore/, 'Search for ecash'],
  [/^\/v1\/key/, 'Read the mint’s keys'],
  [/^\/v1\/info/, 'Read the mint’s rules'],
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
  const purpose = PURPOSES.find(([route]) => route.test(path))?.[1] ?? 'Ask the mint';
  // A quote's id is no business of someone looking at the screen.
  return [purpose, `${method} ${path.replace(/(quote\/\w+|keys)\/.+/, '$1/…')} · ${outcome}`];
}

/** Not a live region: polling would keep a screen reader talking. */
export function requestLog(mints: Mints): HTMLElement {
  const empty = h('p', { class: 'hint' }, 'Requests from this tab appear here, with what each one reveals.');
  const list = h('ol', { class: 'requests', tabindex: 0, 'aria-label': 'Latest requests', hidden: true });
  let latest = { key: '', times: 0 };

  function add(wallet: Wallet, request: RequestEvent): void {
    const [purpose, route] = describe(wallet.mintUrl, request);
    const exposure = exposureOf(request);
    const key = `${wallet.mintUrl} ${route} ${exposure}`;
    latest = { key, times: key === latest.key ? latest.times + 1 : 1 };
    if (latest.times > 1) list.firstChild?.remove();
    const title = h('p', {}, purpose, latest.times > 1 && h('span', { class: 'muted' }, ` ×${latest.times}`));
    if (mints.wallets.length > 1)
      title.append(h('span', { class: 'where' }, ' · ', h('bdi', {}, nameOf(wallet))));
    list.prepend(h('li', {}, h('div', {}, title, h('code', {}, route)), badge(exposure)));
    list.children[MAX_ROWS]?.remove();
    empty.hidden = true;
    list.hidden = false;
  }
  mints.forEach((wallet) => void wallet.auth.on('request', (request) => add(wallet, request)));
  return h('div', {}, empty, list);
}
