// A sent token, until it is redeemed or taken back.
import type { Sent, Wallet } from 'nutveil';
import { formatAmount } from '../amounts.js';
import { describeLock } from '../locks.js';
import { figure, note, smallPrint } from '../ui/blocks.js';
import type { Dialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { share } from '../ui/share.js';

export async function showToken(
  dialog: Dialog,
  wallet: Wallet,
  sent: Pick<Sent, 'id' | 'amount' | 'memo' | 'token'>,
): Promise<void> {
  const { lock } = await wallet.inspect(sent.token);
  dialog.show(
    figure(formatAmount(sent.amount, wallet.unit), sent.memo),
    share('token', sent.token),
    h('p', { class: 'waiting' }, 'Waiting to be redeemed…'),
    lock
      ? note('lock', describeLock(lock))
      : smallPrint(
          'Whoever has this token can take the money. Until then, you can reclaim it under Activity.',
        ),
    smallPrint(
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
