// A field for a text that is pasted or scanned, whole or in the frames of an animated code.
import { QrReader } from 'nutveil/qr';
import { button, onSubmit, problemLine } from './actions.js';
import { h, uniqueId } from './dom.js';
import { required, VERBATIM } from './fields.js';
import { icon } from './icons.js';
import { scan } from './scan.js';

export interface PasteForm {
  element: HTMLFormElement;
  /** Goes on as if the user had pasted this. */
  enter(text: string): void;
}

export function pasteForm(label: string, placeholder: string, take: (text: string) => unknown): PasteForm {
  const id = uniqueId();
  // Not an input, which would mangle a text that is wrapped over lines.
  const area = h('textarea', { ...VERBATIM, id, class: 'pasted', rows: 1, wrap: 'off', placeholder });
  const submit = h(
    'button',
    { class: 'button round' },
    icon('next'),
    h('span', { class: 'label' }, 'Continue'),
  );
  const status = h('p', { class: 'hint', role: 'status' });
  const problem = problemLine();
  let reader = new QrReader();

  async function read(): Promise<void> {
    const pasted = required(area, 'Paste or scan something first.');
    const { progress, text } = reader.read(pasted.trim());
    status.textContent =
      text === undefined ? `${Math.floor(progress * 100)}% of an animated code. Paste its next frame.` : '';
    if (text !== undefined) {
      reader = new QrReader();
      // If it fails, the user need not collect the frames again.
      area.value = text;
      await take(text);
    }
    area.value = '';
  }

  function enter(text: string): void {
    area.value = text;
    element.requestSubmit();
  }

  // Not awaited, since the button is not at work while the dialog is open.
  const startScan = () => void scan().then((text) => text !== undefined && enter(text));
  const element = h(
    'form',
    { class: 'field paste', novalidate: true },
    h('label', { for: id }, label),
    h('div', { class: 'inline' }, area, submit, button('Scan', startScan, { look: 'round', icon: 'scan' })),
    status,
    problem,
  );
  onSubmit(element, read, { submit, problem });
  return { element, enter };
}
