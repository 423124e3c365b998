// The screens while a wallet opens, and when it does not.
import { explain } from '../errors.js';
import { button } from '../ui/actions.js';
import { brand } from '../ui/blocks.js';
import { h } from '../ui/dom.js';

export function loadingScreen(): HTMLElement {
  return h(
    'main',
    { class: 'solo loading' },
    brand(),
    h('p', { class: 'waiting', role: 'status' }, 'Opening your wallet…'),
  );
}

export function failureScreen(
  mint: string,
  error: unknown,
  ways: { retry(): unknown; chooseAnother(): unknown },
): HTMLElement {
  return h(
    'main',
    { class: 'solo' },
    brand(),
    h(
      'div',
      { class: 'card stack' },
      h('h1', { class: 'title', tabindex: -1 }, 'The wallet did not open'),
      h('p', { class: 'muted' }, mint),
      h('p', { class: 'problem', role: 'alert' }, explain(error)),
      button('Try again', ways.retry, { look: 'primary' }),
      button('Choose another mint', ways.chooseAnother),
    ),
  );
}
