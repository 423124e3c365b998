// Small pieces that several screens share.
import { button } from './actions.js';
import { type Child, h, uniqueId } from './dom.js';
import { type IconName, icon } from './icons.js';

export function brand(): HTMLElement {
  return h('span', { class: 'brand' }, h('span', { class: 'logo' }), h('span', {}, 'Nutveil'));
}

export function card(title: string, ...children: Child[]): HTMLElement {
  const id = uniqueId();
  return h('section', { class: 'card stack', 'aria-labelledby': id }, h('h2', { id }, title), ...children);
}

export function note(name: IconName, ...children: Child[]): HTMLElement {
  return h('div', { class: 'note' }, icon(name), h('p', {}, ...children));
}

export function demoBox(...children: Child[]): HTMLElement {
  return h('div', { class: 'demo' }, h('span', { class: 'demo-tag' }, 'Demo'), ...children);
}

/** Names and values, as on a receipt. */
export function summary(...rows: [name: string, value: Child][]): HTMLElement {
  return h(
    'dl',
    { class: 'summary' },
    ...rows.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  );
}

/** A wide button with a line of explanation. */
export function choiceRow(name: IconName, title: string, detail: string, work: () => unknown): HTMLElement {
  const label = h('span', {}, h('strong', {}, h('bdi', {}, title)), ' ', h('small', {}, detail));
  const row = button(label, work, { look: 'row', icon: name });
  row.append(icon('next'));
  return row;
}

/** A dialog's amount, with the words that its sender gave it. */
export function figure(amount: string, words?: string): HTMLElement {
  return h(
    'div',
    {},
    h('p', { class: 'figure' }, amount),
    words && h('p', { class: 'centred muted their-words', dir: 'auto' }, words),
  );
}

export function smallPrint(text: string): HTMLElement {
  return h('p', { class: 'hint centred' }, text);
}

/** What few users need, folded away. */
export function folded(title: string, ...children: Child[]): HTMLDetailsElement {
  return h('details', {}, h('summary', {}, title), h('div', { class: 'stack' }, ...children));
}
