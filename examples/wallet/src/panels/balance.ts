import type { Balance, Wallet } from 'nutveil';
import { formatNumber, formatSats } from '../amounts.js';
import { openPay } from '../dialogs/pay.js';
import { openReceive } from '../dialogs/receive.js';
import { openSend } from '../dialogs/send.js';
import { openTopUp } from '../dialogs/top-up.js';
import { button } from '../ui/actions.js';
import { fill, h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';

export async function balancePanel(wallet: Wallet): Promise<HTMLElement> {
  const figures = h('div', { class: 'figures', role: 'status' });
  function update({ available, pending, expired }: Balance): void {
    const number = formatNumber(available);
    fill(
      figures,
      h(
        'p',
        { class: number.length > 9 ? 'available long' : 'available' },
        number,
        ' ',
        h('span', {}, 'sat'),
      ),
      pending > 0n && h('p', { class: 'held' }, icon('clock'), `${formatSats(pending)} pending`),
      expired !== undefined && h('p', { class: 'held' }, icon('alert'), `${formatSats(expired)} expired`),
    );
  }
  wallet.on('balance', update);
  update(await wallet.balance());

  return h(
    'section',
    { class: 'balance', 'aria-label': 'Balance' },
    h('h2', {}, 'Balance'),
    figures,
    h(
      'div',
      { class: 'tiles' },
      button('Top up', () => openTopUp(wallet), { look: 'tile', icon: 'plus' }),
      button('Send', () => openSend(wallet), { look: 'tile', icon: 'up' }),
      button('Receive', () => openReceive(wallet), { look: 'tile', icon: 'down' }),
      button('Pay', () => openPay(wallet), { look: 'tile', icon: 'bolt' }),
    ),
  );
}
