import type { MeltPreview, Operation, Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import { demoAt, demoInvoice } from '../demo.js';
import { inWords } from '../errors.js';
import { button, form, problemLine } from '../ui/actions.js';
import { demoBox, summary } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, pasteArea, required } from '../ui/fields.js';

const DEMO_AMOUNT = 21;

export function openPay(wallet: Wallet): void {
  const dialog = openDialog('Pay an invoice');
  const invoice = pasteArea('lnbc…');
  const demo = demoAt(wallet.mintUrl);
  const problem = problemLine();
  async function review(): Promise<void> {
    const { id } = await wallet.createMeltQuote(required(invoice, 'Paste an invoice first.'));
    confirm(dialog, wallet, id, await wallet.previewMelt(id));
  }
  const offer =
    demo &&
    button(
      `Use one for ${DEMO_AMOUNT} sat`,
      async () => {
        invoice.value = await demoInvoice(demo, DEMO_AMOUNT);
        invoice.setSelectionRange(0, 0);
        invoice.focus();
      },
      { look: 'small', icon: 'bolt', problem },
    );
  dialog.show(
    form(
      'Review payment',
      review,
      field('Lightning invoice', invoice, 'Nothing is paid until you confirm.'),
      offer && demoBox(h('p', {}, 'No invoice at hand?'), offer, problem),
    ),
  );
}

function confirm(dialog: Dialog, wallet: Wallet, id: string, { amount, maxFee }: MeltPreview): void {
  async function pay(): Promise<void> {
    const payment = await wallet.melt(id);
    showOutcome(dialog, payment);
    if (payment.state !== 'pending') return;
    dialog.onClose(
      wallet.on('operation', (later) => {
        if (later.id === payment.id && later.state !== 'pending') showOutcome(dialog, later);
      }),
    );
  }
  // The focus does not start on the button, so that a second Enter cannot pay unread.
  dialog.show(
    h('p', { class: 'figure' }, formatSats(amount)),
    form(
      `Pay ${formatSats(amount)}`,
      pay,
      summary(
        ['Invoice', formatSats(amount)],
        ['Fees, at most', formatSats(maxFee)],
        ['Total, at most', formatSats(amount + maxFee)],
      ),
      h('p', { class: 'hint' }, 'Whatever Lightning does not use of the fees comes back.'),
    ),
    button('Cancel', dialog.close),
  );
}

function showOutcome(dialog: Dialog, { state, amount, fee, error }: Operation): void {
  const detail = (text: string) => h('p', { class: 'hint centred' }, text);
  if (state === 'done') {
    dialog.finish({ headline: `${formatSats(amount)} paid` }, detail(`The fees came to ${formatSats(fee)}.`));
  } else if (state === 'pending') {
    dialog.finish(
      { headline: 'The payment is on its way', icon: 'clock' },
      detail('Lightning is taking its time. You can close this, and follow it under Activity.'),
    );
  } else {
    dialog.finish({ headline: 'The payment failed', icon: 'alert' }, error && detail(inWords(error)));
  }
}
