import type { Wallet } from 'nutveil';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { smallPrint } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { share } from '../ui/share.js';

export async function openReceivingKey({ mints }: Session): Promise<void> {
  // The keys come from the recovery phrase, so every mint's wallet has the same.
  const wallet = mints.wallets[0] as Wallet;
  const first = await wallet.receivingKey();
  const dialog = openDialog('Your receiving key');
  function show(key: string): void {
    dialog.show(
      share('key', key),
      smallPrint(
        'Only you can redeem a token that is locked to it. A mint can link all tokens to one key, so give each sender a new one. The old ones keep working.',
      ),
      button('Make a new key', async () => show(await wallet.receivingKey({ fresh: true }))),
    );
  }
  show(first);
}
