import type { Wallet } from 'nutveil';
import { demoAt } from '../demo.js';
import { explain } from '../errors.js';
import { labelOf } from '../mints.js';
import { button, problemLine } from '../ui/actions.js';
import { demoBox } from '../ui/blocks.js';
import { type Child, fill, h } from '../ui/dom.js';
import { toast } from '../ui/toast.js';
import { policyList, usesBats } from './exposure.js';

export function demoLogin({ mintUrl }: Wallet): Child {
  const login = demoAt(mintUrl)?.login;
  const code = (text: string) => h('code', {}, text);
  return login && demoBox(h('p', {}, 'Username ', code(login.username), ', password ', code(login.password)));
}

/** Says what a login would reveal before asking for one. Hidden while none is needed. */
export function loginPanel(wallet: Wallet): HTMLElement {
  const { auth } = wallet;
  const problem = problemLine();
  if (auth.loginError) {
    problem.textContent = explain(auth.loginError);
    if (auth.status !== 'login-required') toast(problem.textContent);
  }
  const policy = h('div', { class: 'stack what-it-sees' });
  const promise = h('p', { class: 'lead' });
  const element = h(
    'section',
    { class: 'card login', 'aria-label': 'Log in' },
    h(
      'div',
      { class: 'stack' },
      h(
        'div',
        {},
        h('p', { class: 'hint', dir: 'auto' }, labelOf(wallet)),
        h('h2', { class: 'headline' }, 'This mint asks you to log in'),
      ),
      promise,
      auth.info.description &&
        h('p', { class: 'hint quote' }, 'In its own words: ', h('q', { dir: 'auto' }, auth.info.description)),
    ),
    policy,
    h(
      'div',
      { class: 'stack' },
      demoLogin(wallet),
      problem,
      button('Log in', () => auth.login(), { look: 'primary', problem }),
    ),
  );

  function update(): void {
    element.hidden = auth.status !== 'login-required';
    promise.textContent = usesBats(auth.policy)
      ? 'Your login gets you a batch of blind tokens. Each lets one request in without your name, though the mint can guess that a request right after your login is yours.'
      : 'It issues no blind tokens for payments, so it can link everything marked “Identified” to you.';
    fill(policy, h('h3', {}, 'What the mint can see'), policyList(auth.policy));
  }
  auth.on('status', () => {
    problem.replaceChildren();
    update();
  });
  update();
  return element;
}
