import { explain, hasCode } from '../errors.js';
import { h } from './dom.js';

const SHOWN_FOR = 6000;

/** A passing message, for what happens outside a dialog. */
export function toast(message: string): void {
  const element = h('p', { class: 'toast' }, message);
  document.getElementById('toasts')?.replaceChildren(element);
  setTimeout(() => element.remove(), SHOWN_FOR);
}

/** For work that nobody waits for. */
export function toastFailure(error: unknown): void {
  if (!hasCode(error, 'aborted', 'closed')) toast(explain(error));
}
