// Trusting a mint. Nothing contacts it before the user has agreed.
import type { Wallet } from 'nutveil';
import { demoAt } from '../demo.js';
import { labelOf } from '../mints.js';
import type { Session } from '../session.js';
import { button, form } from '../ui/actions.js';
import { demoBox, note, smallPrint } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { type Child, h } from '../ui/dom.js';
import { field, required, VERBATIM } from '../ui/fields.js';

export function mintAddressField({ autofocus = false } = {}): { element: HTMLElement; read(): string } {
  const address = h('input', {
    ...VERBATIM,
    inputmode: 'url',
    placeholder: 'https://mint.example',
    autofocus,
  });
  return {
    element: field(
      'Mint address',
      address,
      'A mint holds the bitcoin behind your ecash, so pick one that you trust.',
    ),
    read: () => required(address, 'Enter the address of a mint.'),
  };
}

/** Shown before real money could come into a wallet of pretend money. */
export function demoWarning({ choice }: Session): Child {
  const advice = 'This wallet counts pretend money. For real ecash, switch to another in Settings.';
  return !!choice.run && demoBox(h('p', {}, advice));
}

function showAdded(dialog: Dialog, wallet: Wallet): void {
  dialog.finish(
    { headline: 'The mint was added' },
    h('p', { class: 'centred', dir: 'auto' }, labelOf(wallet)),
    wallet.auth.status === 'login-required' && smallPrint('It asks you to log in, on the main screen.'),
  );
}

export function openAddMint(session: Session): void {
  const dialog = openDialog('Add a mint');
  const address = mintAddressField({ autofocus: true });
  const add = async () => showAdded(dialog, await session.mints.add(address.read()));
  dialog.show(form('Trust this mint', add, address.element, demoWarning(session)));
}

/** For a mint that a pasted text names. `about` says what else the text holds. */
export function openTrust(
  session: Session,
  mint: string,
  next: (dialog: Dialog, wallet: Wallet) => unknown = showAdded,
  ...about: Child[]
): void {
  const dialog = openDialog('A mint that is new to you');
  dialog.show(
    ...about,
    form(
      'Trust this mint',
      async () => next(dialog, await session.mints.add(mint)),
      h('p', { class: 'address', translate: 'no' }, mint),
      note(
        'alert',
        'A mint holds the bitcoin behind its ecash, and can keep it. The wallet has not contacted this one, which would show it your IP address.',
      ),
      !demoAt(mint) && demoWarning(session),
    ),
    button('Cancel', dialog.close),
  );
}
