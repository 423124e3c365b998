import { openSettings } from '../dialogs/settings.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { brand, withoutScheme } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { toast } from '../ui/toast.js';

export function header(session: Session): HTMLElement {
  const { wallet, choice } = session;
  const { auth } = wallet;
  const heading = h('h1', { tabindex: -1, dir: 'auto' }, auth.info.name || 'Unnamed mint');
  async function logOut() {
    await auth.logout();
    heading.focus();
    toast('You are logged out. Your ecash stays in this browser.');
  }
  const logout = button('Log out', logOut, { look: 'round', icon: 'leave' });
  const settings = button('Settings', () => openSettings(session), { look: 'round', icon: 'sliders' });
  const update = () => {
    logout.hidden = auth.status !== 'ready';
  };
  auth.on('status', update);
  update();

  // A mint can call itself anything, so its address always stands beside its name.
  const address = withoutScheme(wallet.mintUrl) + (choice.slot > 1 ? ` · Wallet ${choice.slot}` : '');
  return h(
    'header',
    { class: 'top' },
    brand(),
    h('div', { class: 'mint' }, heading, h('p', {}, address)),
    settings,
    logout,
  );
}
