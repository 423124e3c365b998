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
export function summary(...rows: [name: string, value: string][]): HTMLElement {
  return h(
    'dl',
    { class: 'summary' },
    ...rows.map(([name, value]) => h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  );
}

/** A wide button with a line of explanation. */
export function choiceRow(name: IconName, title: string, detail: string, work: () => unknown): HTMLElement {
  const label = h('span', {}, h('strong', {}, title), ' ', h('small', {}, detail));
  const row = button(label, work, { look: 'row', icon: name });
  row.append(icon('next'));
  return row;
}

export function withoutScheme(url: string): string {
  return url.replace(/^https?:\/\//, '');
}
