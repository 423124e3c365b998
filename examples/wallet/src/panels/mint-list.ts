import type { AuthStatus, Wallet } from 'nutveil';
import { formatAmount } from '../amounts.js';
import { openAddMint } from '../dialogs/add-mint.js';
import { openMint } from '../dialogs/mint.js';
import { addressOf, nameOf } from '../mints.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { forEachMint } from './each-mint.js';

const STATES: Record<AuthStatus, string> = {
  'not-required': '',
  'login-required': ' · Login\u00a0needed',
  ready: ' · Logged\u00a0in',
};

function mintRow(session: Session, wallet: Wallet, gone: AbortSignal): HTMLElement {
  const [name, detail, amount] = [h('bdi', {}), h('small', {}), h('span', { class: 'amount-held' })];
  const label = h('span', {}, h('strong', {}, name), ' ', detail);
  const row = button(label, () => openMint(session, wallet), { look: 'row', icon: 'mint' });
  row.append(' ', amount, icon('next'));
  function update(): void {
    name.textContent = nameOf(wallet);
    detail.textContent = addressOf(wallet.mintUrl) + STATES[wallet.auth.status];
    const available = session.mints.available(wallet);
    amount.textContent = formatAmount(available, wallet.unit);
    amount.classList.toggle('long', available >= 1_000_000_000n);
  }
  wallet.on('auth', update);
  gone.addEventListener('abort', session.all.on('balance', update));
  update();
  return row;
}

export function mintList(session: Session): HTMLElement {
  const add = button('Add a mint', () => openAddMint(session), { look: 'small', icon: 'plus' });
  return h(
    'section',
    { class: 'card mints', 'aria-label': 'Mints' },
    h('div', { class: 'spread' }, h('h2', {}, 'Mints'), add),
    forEachMint(session.mints, (wallet, gone) => mintRow(session, wallet, gone)),
  );
}
