import type { MintOperation, Wallet } from 'nutveil';
import { formatAmount } from '../amounts.js';
import { showInvoice } from '../dialogs/invoice.js';
import { showToken } from '../dialogs/token.js';
import { inWords } from '../errors.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { type Child, h } from '../ui/dom.js';
import { type IconName, icon } from '../ui/icons.js';
import { toast } from '../ui/toast.js';

const KINDS: Record<MintOperation['kind'], { title: string; icon: IconName; sign: '+' | '−' | '' }> = {
  mint: { title: 'Top-up', icon: 'plus', sign: '+' },
  send: { title: 'Sent', icon: 'up', sign: '−' },
  receive: { title: 'Received', icon: 'down', sign: '+' },
  melt: { title: 'Lightning payment', icon: 'bolt', sign: '−' },
  reclaim: { title: 'Reclaimed', icon: 'undo', sign: '+' },
  restore: { title: 'Restored', icon: 'key', sign: '+' },
  transfer: { title: 'Transfer', icon: 'swap', sign: '' },
};

const WAITS: Record<NonNullable<MintOperation['waitingFor']>, string> = {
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

function titleOf({ kind, renewed, method, requestId }: MintOperation): string {
  if (renewed !== undefined) return 'Renewed before expiry';
  if (requestId) return kind === 'send' ? 'Paid a request' : 'Received for a request';
  return kind === 'melt' && method === 'onchain' ? 'On-chain payment' : KINDS[kind].title;
}

function waitOf({
  waitingFor,
  method,
  undelivered,
}: Pick<MintOperation, 'waitingFor' | 'method' | 'undelivered'>) {
  if (waitingFor === 'lightning' && method === 'onchain') return 'Waiting for confirmations';
  if (waitingFor === 'redemption' && undelivered) return 'Waiting to reach the payee';
  return waitingFor && WAITS[waitingFor];
}

export function historyRow(session: Session, operation: MintOperation): HTMLElement {
  const { state, waitingFor, amount, fee, memo, error, createdAt, renewed, mint, to, unit } = operation;
  const { mints } = session;
  const kind = KINDS[operation.kind];
  const place = to
    ? `${mints.nameAt(mint)} → ${mints.nameAt(to)}`
    : mints.wallets.length > 1 && mints.nameAt(mint);
  const ending =
    state === 'reclaimed' ? 'Taken back' : state === 'failed' && error?.code !== 'cancelled' && 'Failed';
  const details = [dates.format(createdAt), ending].filter(Boolean).join(' · ');
  return h(
    'div',
    { class: `entry ${state === 'done' && kind.sign === '+' ? 'gained' : state}` },
    h('span', { class: 'disc' }, icon(kind.icon)),
    h(
      'div',
      {},
      h('strong', {}, titleOf(operation)),
      memo && h('p', { class: 'memo' }, h('bdi', {}, memo)),
      h('p', { class: 'hint' }, details, place && h('span', { class: 'place' }, h('bdi', {}, place))),
    ),
    h(
      'div',
      { class: amount < 1_000_000_000n ? 'sums' : 'sums long' },
      h(
        'strong',
        {},
        renewed === undefined ? kind.sign + formatAmount(amount, unit) : formatAmount(renewed, unit),
      ),
      fee > 0n && h('p', { class: 'hint' }, `Fee ${formatAmount(fee, unit)}`),
    ),
    error && waitingFor !== 'login' && h('p', { class: 'hint below' }, inWords(error)),
    waitingFor &&
      h(
        'div',
        { class: 'below next-steps' },
        h('p', { class: 'wait' }, icon('clock'), waitOf(operation)),
        h('div', { class: 'inline' }, ...nextSteps(session, operation)),
      ),
  );
}

function nextSteps({ all }: Session, operation: MintOperation): Child[] {
  const { id, kind, waitingFor, token, quoteId, request, amount, mint, to, unit } = operation;
  const small = (label: string, work: (wallet: Wallet) => unknown) =>
    button(label, async () => work(await all.wallet(mint, { unit })), { look: 'small' });
  async function reclaim(wallet: Wallet) {
    const result = await wallet.reclaim(id);
    if (result.kind === 'reclaim') toast(`${formatAmount(result.amount, unit)} is back in your wallet.`);
    else if (result.state !== 'failed') toast('It is too late to cancel this.');
  }
  async function check(wallet: Wallet) {
    let [after] = await wallet.resume({ id });
    // A transfer has the same id at both its mints.
    if (to && after?.state === 'done') [after] = await (await all.wallet(to, { unit })).resume({ id });
    if (after?.waitingFor) toast(`${waitOf(after)}.`);
  }

  if (waitingFor === 'redemption' && token) {
    return [
      small('Show token', (wallet) => showToken(openDialog('Send ecash'), wallet, { ...operation, token })),
      small('Reclaim', reclaim),
    ];
  }
  if (kind === 'mint' && waitingFor === 'payment' && quoteId && request) {
    return [
      small('Show invoice', (wallet) =>
        showInvoice(openDialog('Top up'), wallet, { id: quoteId, request, amount }),
      ),
      small('Check now', check),
    ];
  }
  // Giving up money that is on its way in would only lose it.
  const canCancel = waitingFor !== 'lightning' && KINDS[kind].sign === '−';
  return [waitingFor !== 'login' && small('Check now', check), canCancel && small('Cancel', reclaim)];
}
