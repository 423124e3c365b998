import type { Balances } from 'nutveil';
import { formatAmount, formatNumber, formatSats } from '../amounts.js';
import { openRequest } from '../dialogs/request.js';
import { openSend } from '../dialogs/send.js';
import { openTopUp } from '../dialogs/top-up.js';
import { openTransfer } from '../dialogs/transfer.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { fill, h } from '../ui/dom.js';
import { type IconName, icon } from '../ui/icons.js';
import { pasteField } from './paste.js';

export async function balancePanel(session: Session): Promise<HTMLElement> {
  const { all, mints } = session;
  const figures = h('div', { class: 'figures', role: 'status' });
  const held = (name: IconName, text: string) => h('p', { class: 'held' }, icon(name), text);
  function update({ sat, ...otherUnits }: Balances): void {
    const { available = 0n, pending = 0n, expired = 0n } = sat ?? {};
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
      pending > 0n && held('clock', `${formatSats(pending)} pending`),
      expired > 0n && held('alert', `${formatSats(expired)} expired`),
      ...Object.entries(otherUnits).map(
        ([unit, { available }]) =>
          available > 0n && held('alert', `${formatAmount(available, unit)}, which this page cannot spend`),
      ),
    );
  }
  all.on('balance', update);
  update(await all.balance());

  const tile = (label: string, name: IconName, open: (session: Session) => void) =>
    button(label, () => open(session), { look: 'tile', icon: name });
  const transfer = tile('Transfer', 'swap', openTransfer);
  const tiles = h(
    'div',
    { class: 'tiles' },
    tile('Top up', 'plus', openTopUp),
    tile('Send', 'up', openSend),
    tile('Request', 'down', openRequest),
    transfer,
  );
  function updateTiles(): void {
    tiles.hidden = mints.inSats.length === 0;
    transfer.hidden = mints.inSats.length < 2;
  }
  mints.onChange(updateTiles);
  updateTiles();

  return h(
    'section',
    { class: 'balance', 'aria-label': 'Balance' },
    h('h2', {}, 'Balance'),
    figures,
    tiles,
    pasteField(session),
  );
}
