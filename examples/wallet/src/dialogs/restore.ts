import type { Place, RestoreProgress } from 'nutveil';
import { formatSats, sum } from '../amounts.js';
import { isSameWallet, setRestoreUnfinished } from '../choices.js';
import { explain, inWords } from '../errors.js';
import { adoptPhrase } from '../open-wallet.js';
import type { Session } from '../session.js';
import { button, form } from '../ui/actions.js';
import { note, smallPrint } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, phraseArea, required } from '../ui/fields.js';

/** Fires 'change' when a restore has finished or stopped. */
export const restoreEvents = new EventTarget();

export function openRestore(session: Session): void {
  const dialog = openDialog('Restore');
  const phrase = phraseArea();
  async function adopt(): Promise<void> {
    if (session.mints.wallets.length === 0) throw new Error('Add the mints that hold your ecash first.');
    const choice = await adoptPhrase(session, required(phrase, 'Enter a recovery phrase.'));
    if (dialog.closed.aborted) return;
    if (isSameWallet(choice, session.choice)) void runRestore(session);
    else await session.go(choice, { add: session.mints.urls, first: runRestore });
  }
  dialog.show(
    form(
      'Restore',
      adopt,
      field(
        'Recovery phrase',
        phrase,
        'The 12 or 24 words, in order. Only the mints that you have added are searched.',
      ),
      note(
        'wallet',
        'Another phrase opens as a separate wallet, without a password. This one is kept, and you can switch back in Settings.',
      ),
    ),
  );
}

/** Searches every mint for the open wallet's ecash. Closing the dialog stops it; the next run goes on from there. */
export async function runRestore({ all, mints, choice }: Session): Promise<void> {
  const dialog = openDialog('Restore');
  const bar = h('progress', { max: 1, 'aria-label': 'Restore progress' });
  const found = h('p', { class: 'hint centred', role: 'status' }, 'Nothing found yet');
  const searches = new Map<string, RestoreProgress>();
  function onProgress(progress: RestoreProgress & Place): void {
    if (progress.unit !== 'sat') return;
    const each = [...searches.set(progress.mint, progress).values()];
    bar.value = each.reduce((total, { fraction }) => total + fraction, 0) / mints.inSats.length;
    const available = sum(each, 'available');
    if (available > 0n) found.textContent = `${formatSats(available)} found so far`;
  }
  dialog.show(
    h('p', { class: 'centred' }, 'Searching for your ecash…'),
    bar,
    found,
    button('Cancel', dialog.close),
  );

  setRestoreUnfinished(choice, true);
  try {
    const results = await all.restore({ signal: dialog.closed, onProgress });
    const inSats = results.filter(({ unit }) => unit === 'sat');
    const [available, pending] = [sum(inSats, 'available'), sum(inSats, 'pending')];
    const stops = results.flatMap(({ mint, error }) =>
      error ? `${mints.nameAt(mint)}: ${inWords(error)}` : [],
    );
    const restored = available > 0n && `${formatSats(available)} restored`;
    setRestoreUnfinished(choice, stops.length > 0);
    dialog.finish(
      stops.length > 0
        ? { headline: restored ? `${restored} so far` : 'The restore has stopped', icon: 'alert' }
        : { headline: restored || 'No more ecash found' },
      pending > 0n && smallPrint(`Another ${formatSats(pending)} is held by a pending payment.`),
      ...stops.map((stop) => note('alert', stop)),
    );
  } catch (error) {
    dialog.finish(
      { headline: 'The restore has stopped', icon: 'alert' },
      h('p', { class: 'centred' }, explain(error)),
    );
  }
  restoreEvents.dispatchEvent(new Event('change'));
}
