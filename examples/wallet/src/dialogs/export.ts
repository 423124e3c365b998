import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { smallPrint } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { newPassword } from '../ui/fields.js';

/** The browser may ask where to save before it reads the file. */
const KEPT_FOR = 600_000;

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR);
}

export function openExport({ all }: Session): void {
  const dialog = openDialog('Save a backup');
  const password = newPassword('Password for the file');
  async function save(): Promise<void> {
    const name = `nutveil-backup-${new Date().toISOString().slice(0, 10)}.json`;
    download(name, await all.exportBackup({ password: password.read() }));
    dialog.finish(
      { headline: 'The backup is ready' },
      smallPrint(
        `Look for ${name} among your downloads. Keep your recovery phrase too: it finds what comes later.`,
      ),
    );
  }
  dialog.show(
    h(
      'p',
      {},
      'The file holds your ecash, and what the recovery phrase cannot bring back: your mints, history and locked tokens. Whoever has it and its password can take the money.',
    ),
    form('Download', save, ...password.fields),
  );
}
