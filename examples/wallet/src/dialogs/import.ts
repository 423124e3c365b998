// Imports a backup file of this wallet, of another, or of cashu.me.
import { formatAmount, formatSats, sum } from '../amounts.js';
import { isSameWallet } from '../choices.js';
import { explain, hasCode, inWords } from '../errors.js';
import { adoptPhrase } from '../open-wallet.js';
import type { Session } from '../session.js';
import { button, form, problemLine } from '../ui/actions.js';
import { note, smallPrint, summary } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { type Child, h } from '../ui/dom.js';
import { field, phraseArea, required } from '../ui/fields.js';
import { demoWarning } from './add-mint.js';

const TITLE = 'Import a backup';

const REMAINDERS = [
  ['pending', 'is on its way in or out.'],
  ['spent', 'in the file had been spent.'],
  ['left', 'in the file was not taken.'],
] as const;

interface Backup {
  bytes: Uint8Array;
  password: string | undefined;
}

export function openImport(session: Session): void {
  const dialog = openDialog(TITLE);
  const chooser = h('input', { type: 'file', autofocus: true });
  const password = h('input', { type: 'password', autocomplete: 'off' });
  async function start(): Promise<void> {
    const file = chooser.files?.[0];
    if (!file) throw new Error('Choose a file.');
    const backup = { bytes: new Uint8Array(await file.arrayBuffer()), password: password.value || undefined };
    try {
      await bringIn(dialog, session, backup);
    } catch (error) {
      if (hasCode(error, 'password-required') && !backup.password)
        throw new Error('Enter the file’s password.');
      if (!hasCode(error, 'mnemonic-mismatch')) throw error;
      askWhose(dialog, session, backup);
    }
  }
  dialog.show(
    form(
      'Import',
      start,
      field('Backup file', chooser, 'From Nutveil, or from cashu.me, whose ecash then moves here.'),
      field('Its password', password, 'A file from cashu.me has none.'),
      note('alert', 'The wallet will contact and trust every mint in the file.'),
      demoWarning(session),
    ),
  );
}

function askWhose(dialog: Dialog, session: Session, backup: Backup): void {
  const phrase = phraseArea();
  const problem = problemLine();
  async function adopt(): Promise<void> {
    const choice = await adoptPhrase(session, required(phrase, 'Enter a recovery phrase.'));
    if (dialog.closed.aborted) return;
    if (isSameWallet(choice, session.choice))
      throw new Error('That is this wallet’s phrase, not the file’s.');
    await session.go(choice, { first: (adopted) => importInto(adopted, backup) });
  }
  dialog.show(
    h('p', {}, 'This file is from a wallet with another recovery phrase.'),
    form(
      'Open that wallet',
      adopt,
      field('Its recovery phrase', phrase, 'It opens beside this one, with its history.'),
    ),
    problem,
    button('Move only its money here', () => bringIn(dialog, session, backup, true), { problem }),
  );
}

async function importInto(session: Session, backup: Backup): Promise<void> {
  const dialog = openDialog(TITLE);
  dialog.show(h('p', { class: 'waiting', role: 'status' }, 'Importing…'));
  try {
    await bringIn(dialog, session, backup);
  } catch (error) {
    if (hasCode(error, 'mnemonic-mismatch')) askWhose(dialog, session, backup);
    else dialog.finish({ headline: 'The import has stopped', icon: 'alert' }, smallPrint(explain(error)));
  }
}

async function bringIn(dialog: Dialog, { all, mints }: Session, { bytes, password }: Backup, sweep = false) {
  const { mints: results } = await all.importBackup(bytes, { password, sweep, signal: dialog.closed });
  await mints.refresh();
  const inSats = results.filter(({ unit }) => unit === 'sat');
  const available = sum(inSats, 'available');
  const stops = results.flatMap(({ mint, error }) =>
    error ? [mints.nameAt(mint), inWords(error)].filter(Boolean).join(': ') : [],
  );
  const rows = results
    .filter(({ mint }) => mint)
    .map(({ mint, unit, available }): [string, Child] => [mints.nameAt(mint), formatAmount(available, unit)]);
  dialog.finish(
    { headline: `${formatSats(available)} imported`, icon: stops.length > 0 ? 'alert' : 'check' },
    rows.length > 1 && summary(...rows, ['In all', formatSats(available)]),
    ...REMAINDERS.map(
      ([part, words]) => sum(inSats, part) > 0n && smallPrint(`${formatSats(sum(inSats, part))} ${words}`),
    ),
    ...stops.map((stop) => note('alert', stop)),
    stops.length > 0 && smallPrint('Import the file again later, to finish the rest.'),
  );
}
