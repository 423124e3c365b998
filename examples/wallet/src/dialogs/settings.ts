import { knownChoices } from '../choices.js';
import { demoAt } from '../demo.js';
import type { Session } from '../session.js';
import { choiceRow, withoutScheme } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { openBackup } from './backup.js';
import { openRestore } from './restore.js';

export function openSettings(session: Session): void {
  const { wallet, choice, go } = session;
  const others = knownChoices().filter(({ mint, slot }) => mint !== choice.mint || slot !== choice.slot);
  openDialog('Settings').show(
    h(
      'div',
      { class: 'stack tight' },
      choiceRow('key', 'Back up', 'See your recovery phrase', () => openBackup(wallet)),
      choiceRow('undo', 'Restore', 'Find ecash with a recovery phrase', () => openRestore(session)),
      choiceRow('mint', 'Change mint', 'Your ecash at this one is kept', () => go()),
    ),
    others.length > 0 &&
      h(
        'div',
        { class: 'stack tight' },
        h('h3', {}, 'Also in this browser'),
        ...others.map((other) =>
          choiceRow(
            'wallet',
            `Wallet ${other.slot}`,
            demoAt(other.mint) ? 'At the demo mint' : `At ${withoutScheme(other.mint)}`,
            () => go(other),
          ),
        ),
      ),
  );
}
