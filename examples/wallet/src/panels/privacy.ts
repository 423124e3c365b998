// The two warnings about being recognised: by the time of a request, and by new rules of the mint.
import type { Wallet } from 'nutveil';
import { labelOf, nameOf } from '../mints.js';
import { button, problemLine } from '../ui/actions.js';
import { note } from '../ui/blocks.js';
import { fill, h } from '../ui/dom.js';
import { policyList } from './exposure.js';

const clockTime = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

/** Shown while a request could be tied to the last top-up. */
export function timingNote(wallet: Wallet, gone: AbortSignal): HTMLElement {
  const { auth } = wallet;
  const until = h('strong', {});
  const element = note(
    'clock',
    h('bdi', {}, nameOf(wallet)),
    ' has just seen your name, when you got blind tokens. If you use this mint now, it can guess from ' +
      'the timing that this is you. To make that harder, if others use it too, wait until ',
    until,
    '.',
  );
  let timer: ReturnType<typeof setTimeout> | undefined;
  function update(): void {
    const left = auth.quietUntil - Date.now();
    element.hidden = left <= 0 || auth.status === 'login-required';
    until.textContent = clockTime.format(auth.quietUntil);
    clearTimeout(timer);
    if (left > 0) timer = setTimeout(update, left);
  }
  auth.on('bats', update);
  auth.on('status', update);
  gone.addEventListener('abort', () => clearTimeout(timer));
  update();
  return element;
}

/** Shown while the wallet holds back requests that would now carry the login. */
export function policyChangePanel(wallet: Wallet): HTMLElement {
  const { auth } = wallet;
  let shown = auth.policy;
  const policy = h('div', {});
  const problem = problemLine();
  const element = h(
    'section',
    { class: 'card stack', 'aria-label': 'New rules' },
    h('h2', {}, h('bdi', {}, labelOf(wallet)), ' has changed its rules'),
    h(
      'p',
      {},
      'It now wants your login for things that did not need it, so it would know that they are yours. ' +
        'The wallet has not sent it. What was waiting goes on if you accept, and the mint can then tie ' +
        'your earlier attempt to you too.',
    ),
    policy,
    problem,
    button('Accept the new rules', () => auth.acceptPolicy(shown), { problem }),
  );
  function update(): void {
    element.hidden = !auth.policyChanged;
    shown = auth.policy;
    fill(policy, auth.policyChanged && policyList(shown));
  }
  auth.on('status', update);
  update();
  return element;
}
