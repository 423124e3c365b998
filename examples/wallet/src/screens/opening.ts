// The screens while a wallet opens, and when it does not.
import { type Choice, walletName } from '../choices.js';
import { explain } from '../errors.js';
import { button, form } from '../ui/actions.js';
import { brand, folded } from '../ui/blocks.js';
import { type Child, h } from '../ui/dom.js';
import { field, required } from '../ui/fields.js';

export function loadingScreen(): HTMLElement {
  return h(
    'main',
    { class: 'solo loading' },
    brand(),
    h('p', { class: 'waiting', role: 'status' }, 'Opening your wallet…'),
  );
}

function soloCard(title: string, ...children: Child[]): HTMLElement {
  const heading = h('h1', { class: 'title', tabindex: -1 }, title);
  return h('main', { class: 'solo' }, brand(), h('div', { class: 'card stack' }, heading, ...children));
}

export function unlockScreen(
  choice: Choice,
  ways: { unlock(password: string): unknown; startAnew(): unknown; chooseAnother(): unknown },
): HTMLElement {
  const password = h('input', { type: 'password', autocomplete: 'current-password', autofocus: true });
  return soloCard(
    `${walletName(choice)} is locked`,
    form('Unlock', () => ways.unlock(required(password, 'Enter the password.')), field('Password', password)),
    button('Choose another wallet', ways.chooseAnother),
    folded(
      'I have lost the password',
      h(
        'p',
        { class: 'hint' },
        'Nobody can recover it. In a new wallet, add your mints and restore your recovery phrase. This one is kept.',
      ),
      button('Start a new wallet', ways.startAnew),
    ),
  );
}

export function failureScreen(
  choice: Choice,
  error: unknown,
  ways: { retry(): unknown; chooseAnother(): unknown },
): HTMLElement {
  return soloCard(
    'The wallet did not open',
    h('p', { class: 'muted' }, walletName(choice)),
    h('p', { class: 'problem', role: 'alert' }, explain(error)),
    button('Try again', ways.retry, { look: 'primary' }),
    button('Choose another wallet', ways.chooseAnother),
  );
}
