import { type Child, h, uniqueId } from './dom.js';

/** Keeps what is typed away from spell checkers, which may send it to a server, and from autofill. */
export const VERBATIM = {
  autocomplete: 'off',
  autocapitalize: 'off',
  autocorrect: 'off',
  spellcheck: 'false',
};

export function field(label: string, control: HTMLElement, hint?: Child): HTMLElement {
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

export function phraseArea(): HTMLTextAreaElement {
  return h('textarea', { ...VERBATIM, rows: 3, autofocus: true });
}

export function tickBox(label: string, box: HTMLInputElement): HTMLElement {
  return h('label', { class: 'tick-box' }, box, label);
}

/** Asks twice, since nobody can recover a mistyped one. `read` throws an error that says what is wrong. */
export function newPassword(label: string): { fields: HTMLElement[]; read(): string } {
  const first = h('input', { type: 'password', autocomplete: 'new-password', autofocus: true });
  const second = h('input', { type: 'password', autocomplete: 'new-password' });
  return {
    fields: [field(label, first), field('The same again', second)],
    read() {
      required(first, 'Enter a password.');
      if (first.value !== second.value) throw new Error('The two passwords differ.');
      return first.value;
    },
  };
}

export function required({ value }: { value: string }, message: string): string {
  if (value.trim() === '') throw new Error(message);
  return value;
}
