import type { Session } from '../session.js';
import { choiceRow } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { openExport } from './export.js';
import { openImport } from './import.js';
import { openPassword } from './password.js';
import { openPhrase } from './phrase.js';
import { openRestore } from './restore.js';

export function openSettings(session: Session): void {
  openDialog('Settings').show(
    h(
      'div',
      { class: 'stack tight' },
      choiceRow('key', 'Recovery phrase', 'The words to write down', () => openPhrase(session)),
      choiceRow('undo', 'Restore', 'Find ecash with a recovery phrase', () => openRestore(session)),
      choiceRow('save', 'Save a backup', 'A file with mints and history too', () => openExport(session)),
      choiceRow('load', 'Import a backup', 'From Nutveil or cashu.me', () => openImport(session)),
      choiceRow('lock', 'Password', 'Seal what this browser stores', () => openPassword(session)),
      choiceRow('wallet', 'Switch wallet', 'This one is kept', () => session.go()),
    ),
  );
}
