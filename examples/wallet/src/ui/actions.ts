// Buttons and forms that show when they are at work, and what went wrong.
import { explain, hasCode } from '../errors.js';
import { type Child, h } from './dom.js';
import { type IconName, icon } from './icons.js';
import { toast } from './toast.js';

type Work = () => unknown;

interface ButtonOptions {
  look?: 'primary' | 'secondary' | 'small' | 'tile' | 'round' | 'row' | 'link';
  icon?: IconName;
  /** Where a failure is shown. By default, in a toast. */
  problem?: HTMLElement;
}

/** An empty live region, which takes no room until it has something to say. */
export const problemLine = (): HTMLElement => h('p', { class: 'problem', role: 'alert' });

async function run(trigger: HTMLElement, work: Work, problem?: HTMLElement): Promise<void> {
  // Not `disabled`, which would take the keyboard's focus away.
  if (trigger.ariaDisabled) return;
  trigger.ariaDisabled = 'true';
  problem?.replaceChildren();
  try {
    await work();
  } catch (error) {
    if (hasCode(error, 'aborted', 'closed')) return;
    if (problem?.isConnected) problem.textContent = explain(error);
    else toast(explain(error));
  } finally {
    trigger.ariaDisabled = null;
  }
}

export function button(label: Child, work: Work, options: ButtonOptions = {}): HTMLButtonElement {
  const element = h(
    'button',
    { type: 'button', class: `button ${options.look ?? 'secondary'}` },
    options.icon && icon(options.icon),
    h('span', { class: 'label' }, label),
  );
  element.addEventListener('click', () => run(element, work, options.problem));
  return element;
}

export function form(submitLabel: string, work: Work, ...children: Child[]): HTMLFormElement {
  const problem = problemLine();
  const submit = h('button', { class: 'button primary' }, submitLabel);
  const element = h('form', { class: 'stack', novalidate: true }, ...children, problem, submit);
  onSubmit(element, work, { submit, problem });
  return element;
}

export function onSubmit(
  element: HTMLFormElement,
  work: Work,
  { submit, problem }: { submit: HTMLElement; problem: HTMLElement },
): void {
  element.addEventListener('submit', (event) => {
    event.preventDefault();
    void run(submit, work, problem);
  });
  element.addEventListener('input', () => problem.replaceChildren());
  // What is pasted into a text area is one item, so Enter submits it as in any other field.
  element.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    if (!element.querySelector('textarea.pasted:focus')) return;
    event.preventDefault();
    element.requestSubmit();
  });
}
