import type { Session } from '../session.js';
import { button, form } from '../ui/actions.js';
import { note } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';

export function openPhrase({ all, mints }: Session): void {
  const dialog = openDialog('Recovery phrase');
  async function reveal(): Promise<void> {
    const words = (await all.exportMnemonic()).split(' ');
    dialog.show(
      h(
        'ol',
        { class: 'words', 'aria-label': 'Recovery phrase', translate: 'no' },
        ...words.map((word) => h('li', {}, word)),
      ),
      h(
        'p',
        { class: 'hint' },
        'Write them down in order, with the address of each mint: ',
        h('code', {}, mints.urls.join(', ')),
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
        'Your ecash is stored only in this browser. If its data is cleared, the recovery phrase gets it back.',
      ),
      note('alert', 'Anyone who sees the phrase can take your money.'),
    ),
  );
}
