import type { Wallet } from 'nutveil';
import type { Mints } from '../mints.js';
import { h } from '../ui/dom.js';

/** An element for each mint, for as long as it is trusted. */
export function forEachMint(
  mints: Mints,
  make: (wallet: Wallet, gone: AbortSignal) => HTMLElement,
): HTMLElement {
  const group = h('div', { class: 'each-mint' });
  mints.forEach((wallet, gone) => {
    const element = make(wallet, gone);
    group.append(element);
    gone.addEventListener('abort', () => element.remove());
  });
  return group;
}
