import type { Wallet } from 'nutveil';
import { parseSats } from '../amounts.js';
import { form } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { amountInput, field } from '../ui/fields.js';
import { showInvoice } from './invoice.js';

export function openTopUp(wallet: Wallet): void {
  const dialog = openDialog('Top up');
  const amount = amountInput();
  dialog.show(
    form(
      'Create invoice',
      async () => showInvoice(dialog, wallet, await wallet.createMintQuote(parseSats(amount.value))),
      field('Amount in sats', amount, 'You pay a Lightning invoice, and the mint gives you that much ecash.'),
    ),
  );
}
