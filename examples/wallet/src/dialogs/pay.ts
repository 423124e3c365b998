// Paying an invoice, offer, address or request: the amount if it names none, then the preview.
import type { PayLeg, PayPreview } from 'nutveil';
import type { ParsedPayment, ParsedRequest } from 'nutveil/core';
import { formatSats, parseSats, requireSats } from '../amounts.js';
import { addressOf, labelOf, type Mints } from '../mints.js';
import { exposureNote } from '../panels/exposure.js';
import type { Session } from '../session.js';
import { button, form } from '../ui/actions.js';
import { figure, note, summary } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { type Child, h } from '../ui/dom.js';
import { amountInput, field } from '../ui/fields.js';
import { showPayment } from './payment.js';
import { showToken } from './token.js';

type Payee = ParsedPayment | ParsedRequest;

const TITLES: Record<Payee['kind'], string> = {
  invoice: 'Pay an invoice',
  offer: 'Pay an offer',
  'lightning-address': 'Pay a Lightning address',
  lnurl: 'Pay an LNURL',
  'bitcoin-address': 'Pay on-chain',
  'payment-request': 'Pay a request',
};

/** `text` is all that was pasted, which may hold further ways to pay. */
export async function openPay(session: Session, payee: Payee, text: string): Promise<void> {
  const { all, mints } = session;
  if (mints.inSats.length === 0) throw new Error('Add a mint and top up first.');
  if (payee.kind === 'payment-request' && payee.others.length === 0) requireSats(payee.unit);
  if (payee.amount) {
    const preview = await all.previewPay(text);
    return confirm(openDialog(TITLES[payee.kind]), session, payee, preview);
  }

  const dialog = openDialog(TITLES[payee.kind]);
  const typed = amountInput();
  const mayBeFixed = payee.kind === 'lnurl';
  async function review(): Promise<void> {
    const amount = mayBeFixed && !typed.value.trim() ? undefined : parseSats(typed.value);
    confirm(dialog, session, payee, await all.previewPay(text, { amount, signal: dialog.closed }));
  }
  const hint = `${mayBeFixed ? 'Leave it empty if the payee has fixed it. ' : ''}Nothing is paid until you confirm.`;
  dialog.show(
    payee.description && h('p', { class: 'muted their-words', dir: 'auto' }, payee.description),
    addressLine(payee),
    form('Review payment', review, field('Amount in sats', typed, hint)),
  );
}

/** Only what a person can check. */
function addressLine({ kind, text }: Payee): Child {
  return kind.endsWith('address') && h('p', { class: 'address', translate: 'no' }, text);
}

function routeOf(mints: Mints, { parts, transfers }: PayPreview): [string, Child][] {
  const label = ({ mint }: PayLeg) => {
    const wallet = mints.at(mint);
    return h('bdi', {}, wallet ? labelOf(wallet) : addressOf(mint));
  };
  const share = (leg: PayLeg) => (parts.length > 1 ? `${formatSats(leg.amount)} from` : 'From');
  return [
    ...transfers.map((leg): [string, Child] => [`First move ${formatSats(leg.amount)} from`, label(leg)]),
    ...parts.map((leg): [string, Child] => [share(leg), label(leg)]),
  ];
}

function confirm(dialog: Dialog, session: Session, payee: Payee, preview: PayPreview): void {
  const { all, mints } = session;
  const { amount, maxFee } = preview;
  const request = payee.kind === 'payment-request' ? payee : undefined;
  async function pay(): Promise<void> {
    const { parts, token } = await all.pay(preview);
    const [first] = parts;
    if (first && token && request?.transports.length === 0)
      await showToken(dialog, await all.wallet(first.mint), { ...first, token });
    else showPayment(dialog, all, { parts, amount, afterTransfers: preview.transfers.length > 0 });
  }
  // The focus does not start on the button, so that a second Enter cannot pay unread.
  dialog.show(
    figure(formatSats(amount), payee.description),
    addressLine(payee),
    form(
      `Pay ${formatSats(amount)}`,
      pay,
      summary(
        ...routeOf(mints, preview),
        ['Fees, at most', formatSats(maxFee)],
        ['Total, at most', formatSats(amount + maxFee)],
      ),
      exposureNote(preview.identified),
      request?.lock &&
        note('lock', 'The payee wants the ecash locked, so you may not be able to take it back.'),
      !request &&
        payee.kind !== 'bitcoin-address' &&
        h('p', { class: 'hint' }, 'Whatever Lightning does not use of the fees comes back.'),
    ),
    button('Cancel', dialog.close),
  );
}
