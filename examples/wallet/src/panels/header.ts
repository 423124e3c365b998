import { walletName } from '../choices.js';
import { openSettings } from '../dialogs/settings.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { brand } from '../ui/blocks.js';
import { h } from '../ui/dom.js';

export function header(session: Session): HTMLElement {
  return h(
    'header',
    { class: 'top' },
    brand(),
    h('h1', { tabindex: -1 }, walletName(session.choice)),
    button('Settings', () => openSettings(session), { look: 'round', icon: 'sliders' }),
  );
}
