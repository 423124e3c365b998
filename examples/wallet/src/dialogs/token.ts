// A sent token, until it is redeemed or taken back.
import type { Sent, Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import type { Dialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { share } from '../ui/share.js';

export function showToken(dialog: Dialog, wallet: Wallet, sent: Sent): void {
  dialog.show(
    h(
      'div',
      {},
      h('p', { class: 'figure' }, formatSats(sent.amount)),
      sent.memo && h('p', { class: 'centred muted', dir: 'auto' }, sent.memo),
    ),
    share('token', sent.token),
    h('p', { class: 'waiting' }, 'Waiting to be redeemed…'),
    h(
      'p',
      { class: 'hint centred' },
      'Whoever has this token can take the money. Until then, you can reclaim it under Activity.',
    ),
    h(
      'p',
      { class: 'hint centred' },
      'While this is open, the wallet asks the mint about the token. That lets the mint tie it to your last request.',
    ),
  );
  // Only while the user is looking. If this fails, the wallet's own rare looks go on.
  wallet.watch(sent.id, { signal: dialog.closed }).catch(() => {});
  dialog.onClose(
    wallet.on('operation', ({ id, state }) => {
      if (id !== sent.id) return;
      if (state === 'done') dialog.finish({ headline: 'The token was redeemed' });
      if (state === 'reclaimed') dialog.finish({ headline: 'The token was taken back', icon: 'undo' });
    }),
  );
}
