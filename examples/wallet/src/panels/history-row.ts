import type { Operation, Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import { showInvoice } from '../dialogs/invoice.js';
import { showToken } from '../dialogs/token.js';
import { inWords } from '../errors.js';
import { button } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { type Child, h } from '../ui/dom.js';
import { type IconName, icon } from '../ui/icons.js';
import { toast } from '../ui/toast.js';

const KINDS: Record<Operation['kind'], { title: string; icon: IconName; gains: boolean }> = {
  mint: { title: 'Top-up', icon: 'plus', gains: true },
  send: { title: 'Sent', icon: 'up', gains: false },
  receive: { title: 'Received', icon: 'down', gains: true },
  melt: { title: 'Lightning payment', icon: 'bolt', gains: false },
  reclaim: { title: 'Reclaimed', icon: 'undo', gains: true },
  restore: { title: 'Restored', icon: 'key', gains: true },
};

const WAITS: Record<NonNullable<Operation['waitingFor']>, string> = {
  payment: 'Waiting for the invoice to be paid',
  redemption: 'Waiting to be redeemed',
  lightning: 'Waiting for Lightning',
  login: 'Waiting for you to log in',
  mint: 'Waiting for the mint',
};

const dates = new Intl.DateTimeFormat('en', {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
});

export function historyRow(wallet: Wallet, operation: Operation): HTMLElement {
  const { state, waitingFor, amount, fee, memo, error, createdAt, renewed } = operation;
  const kind = KINDS[operation.kind];
  const isRenewal = renewed !== undefined;
  const ending =
    state === 'reclaimed' ? 'Taken back' : state === 'failed' && error?.code !== 'cancelled' && 'Failed';
  const details = [dates.format(createdAt), ending].filter(Boolean).join(' · ');
  return h(
    'div',
    { class: `entry ${state === 'done' && kind.gains ? 'gained' : state}` },
    h('span', { class: 'disc' }, icon(kind.icon)),
    h(
      'div',
      {},
      h('strong', {}, isRenewal ? 'Renewed before expiry' : kind.title),
      memo && h('p', { class: 'memo' }, h('bdi', {}, memo)),
      h('p', { class: 'hint' }, details),
    ),
    h(
      'div',
      { class: amount < 1_000_000_000n ? 'sums' : 'sums long' },
      h('strong', {}, isRenewal ? formatSats(renewed) : `${kind.gains ? '+' : '−'}${formatSats(amount)}`),
      fee > 0n && h('p', { class: 'hint' }, `Fee ${formatSats(fee)}`),
    ),
    error && waitingFor !== 'login' && h('p', { class: 'hint below' }, inWords(error)),
    waitingFor &&
      h(
        'div',
        { class: 'below next-steps' },
        h('p', { class: 'wait' }, icon('clock'), WAITS[waitingFor]),
        h('div', { class: 'inline' }, ...nextSteps(wallet, operation)),
      ),
  );
}

function nextSteps(wallet: Wallet, operation: Operation): Child[] {
  const { id, waitingFor, token, quoteId, request, amount } = operation;
  const small = (label: string, work: () => unknown) => button(label, work, { look: 'small' });
  async function reclaim() {
    const result = await wallet.reclaim(id);
    if (result.kind === 'reclaim') toast(`${formatSats(result.amount)} is back in your wallet.`);
    else if (result.state !== 'failed') toast('It is too late to cancel this.');
  }
  async function check() {
    const [after] = await wallet.resume({ id });
    if (after?.waitingFor) toast(`${WAITS[after.waitingFor]}.`);
  }

  if (waitingFor === 'redemption' && token) {
    return [
      small('Show token', () => showToken(openDialog('Send ecash'), wallet, { ...operation, token })),
      small('Reclaim', reclaim),
    ];
  }
  if (waitingFor === 'payment' && quoteId && request) {
    return [
      small('Show invoice', () =>
        showInvoice(openDialog('Top up'), wallet, { id: quoteId, request, amount }),
      ),
      small('Check now', check),
    ];
  }
  // Giving up money that is on its way in would only lose it.
  const canCancel = waitingFor !== 'lightning' && !KINDS[operation.kind].gains;
  return [waitingFor !== 'login' && small('Check now', check), canCancel && small('Cancel', reclaim)];
}
