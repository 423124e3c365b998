// Hands a text to someone else: as a QR code, as text, or by the clipboard.
import { QrFrames } from 'nutveil/qr';
import { button } from './actions.js';
import { h } from './dom.js';
import { qrCode } from './qr-code.js';

/** Only Cashu wallets read animated codes, so anything but a token stays still for as long as it can. */
const LONG_FRAGMENT = 340;

type What = 'token' | 'invoice' | 'request' | 'key';

function framesOf(what: What, text: string): QrFrames {
  // Capitals make a coarser code, and an invoice means the same in them.
  const content = what === 'invoice' ? text.toUpperCase() : text;
  return new QrFrames(content, { fragmentLength: what === 'token' ? undefined : LONG_FRAGMENT });
}

export function share(what: What, text: string): HTMLElement {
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
    qrCode(framesOf(what, text), `QR code of the ${what}`),
    h('div', { class: 'inline' }, shown, button('Copy', copy, { icon: 'copy' })),
    status,
  );
}
