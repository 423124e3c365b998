import type { SendPreview, Wallet } from 'nutveil';
import { formatSats, parseSats } from '../amounts.js';
import { explain } from '../errors.js';
import { form } from '../ui/actions.js';
import { summary } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { fill, h } from '../ui/dom.js';
import { amountInput, field } from '../ui/fields.js';
import { showToken } from './token.js';

function receipt({ amount, fee, receiverFee }: SendPreview): HTMLElement {
  return summary(
    ['They get', formatSats(amount > receiverFee ? amount - receiverFee : 0n)],
    ['Their fee to redeem it', formatSats(receiverFee)],
    ['Your fee', formatSats(fee)],
    ['You pay', formatSats(amount + fee)],
  );
}

export function openSend(wallet: Wallet): void {
  const dialog = openDialog('Send ecash');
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
        content = receipt(
          await wallet.previewSend(parseSats(amount.value), { includeFee: includeFee.checked }),
        );
      }
    } catch (error) {
      content = h('p', { class: 'hint' }, explain(error));
    }
    // A slow answer to an earlier keystroke must not replace a newer one.
    if (turn === latest) fill(preview, content);
  }

  async function send(): Promise<void> {
    // Without DLEQ proofs a token is half as long, and mostly fits a QR code. Its receiver checks it by redeeming it.
    const options = { memo: memo.value.trim(), includeFee: includeFee.checked, dleq: false };
    showToken(dialog, wallet, await wallet.send(parseSats(amount.value), options));
  }

  amount.addEventListener('input', updatePreview);
  includeFee.addEventListener('change', updatePreview);
  dialog.onClose(wallet.on('balance', updatePreview));
  dialog.show(
    form(
      'Create token',
      send,
      field('Amount in sats', amount),
      field('Memo (optional)', memo),
      h('label', { class: 'tick-box' }, includeFee, 'Cover their fee, so the full amount arrives'),
      preview,
    ),
  );
  void updatePreview();
}
