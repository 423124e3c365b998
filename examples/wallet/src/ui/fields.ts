import { h, uniqueId } from './dom.js';

/** Keeps what is typed away from spell checkers, which may send it to a server, and from autofill. */
export const VERBATIM = {
  autocomplete: 'off',
  autocapitalize: 'off',
  autocorrect: 'off',
  spellcheck: 'false',
};

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  control.id = uniqueId();
  const hintId = `${control.id}-hint`;
  if (hint) control.setAttribute('aria-describedby', hintId);
  return h(
    'div',
    { class: 'field' },
    h('label', { for: control.id }, label),
    control,
    hint && h('p', { class: 'hint', id: hintId }, hint),
  );
}

/** Not `type="number"`, which drops separators without a word. */
export function amountInput(): HTMLInputElement {
  return h('input', {
    ...VERBATIM,
    class: 'amount',
    inputmode: 'numeric',
    placeholder: '0',
    autofocus: true,
  });
}

export function pasteArea(placeholder: string): HTMLTextAreaElement {
  return h('textarea', { ...VERBATIM, class: 'pasted', rows: 4, placeholder, autofocus: true });
}

export function required({ value }: { value: string }, message: string): string {
  if (value.trim() === '') throw new Error(message);
  return value;
}
