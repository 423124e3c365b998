import { parseSats } from '../amounts.js';
import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { amountInput, field } from '../ui/fields.js';
import { mintPicker } from '../ui/mint-picker.js';
import { showInvoice } from './invoice.js';

export function openTopUp({ mints }: Session): void {
  const dialog = openDialog('Top up');
  const mint = mintPicker(mints, 'At');
  const amount = amountInput();
  async function ask(): Promise<void> {
    const wallet = mint.wallet();
    showInvoice(dialog, wallet, await wallet.createMintQuote(parseSats(amount.value)));
  }
  dialog.show(
    form(
      'Create invoice',
      ask,
      mint.element,
      field('Amount in sats', amount, 'You pay a Lightning invoice, and the mint gives you that much ecash.'),
    ),
  );
}
