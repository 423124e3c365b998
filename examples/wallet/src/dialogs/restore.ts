import type { RestoreProgress } from 'nutveil';
import { formatSats } from '../amounts.js';
import { setRestoreUnfinished } from '../choices.js';
import { explain } from '../errors.js';
import { adoptPhrase } from '../open-wallet.js';
import type { Session } from '../session.js';
import { button, form } from '../ui/actions.js';
import { note } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, required, VERBATIM } from '../ui/fields.js';

/** Fires 'change' when a restore has finished or stopped. */
export const restoreEvents = new EventTarget();

export function openRestore(session: Session): void {
  const dialog = openDialog('Restore');
  const phrase = h('textarea', { ...VERBATIM, rows: 3, autofocus: true });
  async function adopt(): Promise<void> {
    const choice = await adoptPhrase(session.choice.mint, required(phrase, 'Enter a recovery phrase.'));
    if (dialog.closed.aborted) return;
    if (choice.slot === session.choice.slot) void runRestore(session);
    else await session.go(choice, { restoreNow: true });
  }
  dialog.show(
    form(
      'Restore',
      adopt,
      field('Recovery phrase', phrase, 'The 12 or 24 words, in order.'),
      note(
        'wallet',
        'Another phrase opens as a separate wallet. This one is kept, and you can switch back in Settings.',
      ),
    ),
  );
}

/** Searches the mint for the open wallet's ecash. Closing the dialog stops it; the next run goes on from there. */
export async function runRestore({ wallet, choice }: Session): Promise<void> {
  const dialog = openDialog('Restore');
  const bar = h('progress', { max: 1, 'aria-label': 'Restore progress' });
  const found = h('p', { class: 'hint centred', role: 'status' }, 'Nothing found yet');
  function onProgress({ fraction, available }: RestoreProgress): void {
    bar.value = fraction;
    if (available > 0n) found.textContent = `${formatSats(available)} found so far`;
  }
  dialog.show(
    h('p', { class: 'centred' }, 'Searching the mint for your ecash…'),
    bar,
    found,
    button('Cancel', dialog.close),
  );

  setRestoreUnfinished(choice, true);
  try {
    const { available, pending } = await wallet.restore({ signal: dialog.closed, onProgress });
    setRestoreUnfinished(choice, false);
    dialog.finish(
      { headline: available > 0n ? `${formatSats(available)} restored` : 'No more ecash found' },
      pending > 0n &&
        h('p', { class: 'hint centred' }, `Another ${formatSats(pending)} is held by a pending payment.`),
    );
  } catch (error) {
    dialog.finish(
      { headline: 'The restore has stopped', icon: 'alert' },
      h('p', { class: 'centred' }, explain(error)),
    );
  }
  restoreEvents.dispatchEvent(new Event('change'));
}
