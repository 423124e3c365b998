import type { Lock, SendPreview } from 'nutveil';
import { formatSats, parseSats } from '../amounts.js';
import { explain } from '../errors.js';
import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { folded, summary } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { amountInput, field, required, tickBox, VERBATIM } from '../ui/fields.js';
import { mintPicker } from '../ui/mint-picker.js';
import { showToken } from './token.js';

function receipt({ amount, fee, receiverFee }: SendPreview): HTMLElement {
  return summary(
    ['They get', formatSats(amount > receiverFee ? amount - receiverFee : 0n)],
    ['Their fee to redeem it', formatSats(receiverFee)],
    ['Your fee', formatSats(fee)],
    ['You pay', formatSats(amount + fee)],
  );
}

const HOUR = 3_600_000;
const LOCK_TIMES = { 'After a day': 24 * HOUR, 'After an hour': HOUR, 'After a week': 168 * HOUR, Never: 0 };

/** A key counts even when it is folded away, so that no token is unlocked by mistake. */
function lockFields(): { element: HTMLDetailsElement; read(): Lock | undefined } {
  const key = h('input', { ...VERBATIM, class: 'pasted', placeholder: '02… or npub1…' });
  const times = Object.entries(LOCK_TIMES).map(([name, value]) => h('option', { value }, name));
  const time = h('select', {}, ...times);
  const element = folded(
    'Lock it to a key',
    field('Their receiving key', key, 'Only its holder can redeem the token.'),
    field('You can take it back', time, 'With “Never”, a mistyped key loses the money.'),
  );
  function read(): Lock | undefined {
    if (!element.open && !key.value.trim()) return undefined;
    const to = required(key, 'Enter their key, or fold the lock away.').trim();
    return { to, until: Number(time.value) ? Date.now() + Number(time.value) : undefined };
  }
  return { element, read };
}

export function openSend({ all, mints }: Session): void {
  const dialog = openDialog('Send ecash');
  const mint = mintPicker(mints, 'From');
  const lock = lockFields();
  const amount = amountInput();
  const memo = h('input', { autocomplete: 'off', maxlength: 140, dir: 'auto' });
  const includeFee = h('input', { type: 'checkbox' });
  const preview = h('div', { class: 'preview', role: 'status' });
  let latest = 0;

  async function updatePreview(): Promise<void> {
    const turn = ++latest;
    let content: HTMLElement = h('p', { class: 'hint' }, 'Enter an amount to see the fees.');
    try {
      if (amount.value.trim()) {
        const options = { includeFee: includeFee.checked, lock: lock.read() };
        content = receipt(await mint.wallet().previewSend(parseSats(amount.value), options));
      }
    } catch (error) {
      content = h('p', { class: 'hint' }, explain(error));
    }
    // A slow answer to an earlier keystroke must not replace a newer one.
    if (turn === latest) fill(preview, content);
  }

  async function send(): Promise<void> {
    const wallet = mint.wallet();
    const options = { memo: memo.value.trim(), includeFee: includeFee.checked, lock: lock.read() };
    // DLEQ proofs double a token's length. They pay off with a lock, which lets its receiver take it offline.
    const sent = await wallet.send(parseSats(amount.value), { ...options, dleq: !!options.lock });
    await showToken(dialog, wallet, sent);
  }

  const fields = form(
    'Create token',
    send,
    mint.element,
    field('Amount in sats', amount),
    field('Memo (optional)', memo),
    tickBox('Cover their fee, so the full amount arrives', includeFee),
    lock.element,
    preview,
  );
  fields.addEventListener('input', updatePreview);
  lock.element.addEventListener('toggle', updatePreview);
  dialog.onClose(all.on('balance', updatePreview));
  dialog.show(fields);
  void updatePreview();
}
