import type { Wallet } from 'nutveil';
import { button, form } from '../ui/actions.js';
import { note } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';

export function openBackup(wallet: Wallet): void {
  const dialog = openDialog('Back up');
  async function reveal(): Promise<void> {
    const words = (await wallet.exportMnemonic()).split(' ');
    dialog.show(
      h(
        'ol',
        { class: 'words', 'aria-label': 'Recovery phrase', translate: 'no' },
        ...words.map((word) => h('li', {}, word)),
      ),
      h(
        'p',
        { class: 'hint' },
        'Write them down in order, with the mint’s address: ',
        h('code', {}, wallet.mintUrl),
      ),
      button('I have written them down', dialog.close, { look: 'primary' }),
    );
  }
  dialog.show(
    form(
      'Show recovery phrase',
      reveal,
      h(
        'p',
        {},
        'Your ecash is stored only in this browser. If its data is cleared, the recovery phrase is the one way to get it back.',
      ),
      note('alert', 'Anyone who sees the phrase can take your money.'),
    ),
  );
}
