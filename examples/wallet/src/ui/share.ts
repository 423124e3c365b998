// Hands a token or an invoice to someone else: as a QR code, as text, or by the clipboard.
import { encode } from 'uqr';
import { button } from './actions.js';
import { note } from './blocks.js';
import { h, svg } from './dom.js';

/** A code holds about twice this, but is then too fine to scan from a phone's screen. */
const MAX_SCANNABLE = 1400;

function qrCode(text: string, label: string): SVGElement {
  const { data, size } = encode(text, { border: 4 });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  const attributes = { class: 'qr', viewBox: `0 0 ${size} ${size}`, role: 'img', 'aria-label': label };
  return svg('svg', attributes, svg('path', { d: squares.join('') }));
}

export function share(what: 'token' | 'invoice', text: string): HTMLElement {
  const shown = h('input', { class: 'pasted', readonly: true, value: text, 'aria-label': `The ${what}` });
  shown.addEventListener('focus', () => shown.select());
  const status = h('p', { class: 'hint centred', role: 'status' });
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = 'Copied to the clipboard.';
    } catch {
      shown.focus();
      status.textContent = 'The browser does not allow that. The text is selected: copy it yourself.';
    }
  }
  return h(
    'div',
    { class: 'stack tight' },
    text.length > MAX_SCANNABLE
      ? note('alert', `This ${what} is too long for a QR code. Copy it instead.`)
      : // Capitals make a coarser code, and an invoice means the same in them.
        qrCode(what === 'invoice' ? text.toUpperCase() : text, `QR code of the ${what}`),
    h('div', { class: 'inline' }, shown, button('Copy', copy, { icon: 'copy' })),
    status,
  );
}
