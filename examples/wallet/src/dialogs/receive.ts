import type { Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import { form } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, pasteArea, required } from '../ui/fields.js';

export function openReceive(wallet: Wallet): void {
  const dialog = openDialog('Receive ecash');
  const token = pasteArea('cashuB…');
  async function receive(): Promise<void> {
    const { amount, fee, memo } = await wallet.receive(required(token, 'Paste a token first.'));
    dialog.finish(
      { headline: `${formatSats(amount)} received` },
      memo && h('p', { class: 'centred', dir: 'auto' }, memo),
      fee > 0n && h('p', { class: 'hint centred' }, `After the mint’s fee of ${formatSats(fee)}.`),
    );
  }
  dialog.show(
    form(
      'Receive',
      receive,
      field('Token', token, 'Paste the token, or the whole message or link that it came in.'),
    ),
  );
}
