// Asks for ecash of any trusted mint. The payer hands a token back, which is checked against the request.
import type { CreatedRequest } from 'nutveil';
import { formatSats, parseSats } from '../amounts.js';
import { hasCode } from '../errors.js';
import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { choiceRow, figure, smallPrint } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { amountInput, field, tickBox } from '../ui/fields.js';
import { pasteForm } from '../ui/paste-form.js';
import { share } from '../ui/share.js';
import { showReceived } from './receive.js';
import { openReceivingKey } from './receiving-key.js';

export function openRequest(session: Session): void {
  const dialog = openDialog('Request ecash');
  const typed = amountInput();
  const purpose = h('input', { autocomplete: 'off', maxlength: 140, dir: 'auto' });
  const lock = h('input', { type: 'checkbox' });
  async function create(): Promise<void> {
    const amount = typed.value.trim() ? parseSats(typed.value) : undefined;
    const description = purpose.value.trim();
    const created = await session.all.createPaymentRequest({ amount, description, lock: lock.checked });
    showRequest(dialog, session, created, figure(amount ? formatSats(amount) : 'Any amount', description));
  }
  dialog.show(
    form(
      'Create request',
      create,
      field('Amount in sats', typed, 'Leave it empty to let the payer choose.'),
      field('What it is for (optional)', purpose),
      tickBox('Have it locked, so that only this wallet can take it', lock),
    ),
    choiceRow('lock', 'Your receiving key', 'For others to lock tokens to', () => openReceivingKey(session)),
  );
}

function showRequest(
  dialog: Dialog,
  { all }: Session,
  { id, request }: CreatedRequest,
  top: HTMLElement,
): void {
  async function settle(payment: string): Promise<void> {
    try {
      showReceived(dialog, await all.settleRequest(payment, { id }));
    } catch (error) {
      if (!hasCode(error, 'unknown-mint')) throw error;
      throw new Error('This token is from a mint that you have not added, so it does not pay the request.');
    }
  }
  dialog.show(
    top,
    share('request', request),
    pasteForm('Their payment', 'cashuB…', settle).element,
    smallPrint(
      'Their wallet answers with a token. Later, the main screen takes it too, but without checking the amount.',
    ),
  );
}
