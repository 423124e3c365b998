import { opensWith } from '../open-wallet.js';
import type { Session } from '../session.js';
import { button, form, problemLine } from '../ui/actions.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, newPassword, required } from '../ui/fields.js';

export async function openPassword({ all, choice }: Session): Promise<void> {
  // Asked each time, since another tab may have changed it.
  const isSet = !(await opensWith(choice, {}));
  const dialog = openDialog('Password');
  const current = h('input', { type: 'password', autocomplete: 'current-password', autofocus: true });
  const next = newPassword('New password');
  const problem = problemLine();
  async function change(password: string | undefined): Promise<void> {
    if (isSet && !(await opensWith(choice, { password: required(current, 'Enter the current password.') })))
      throw new Error('That is not the current password.');
    await all.changePassword(password);
    dialog.finish({ headline: password ? 'The password is set' : 'The password was removed' });
  }
  dialog.show(
    h(
      'p',
      {},
      'It seals what this browser stores, and is asked for whenever the page loads. Nobody can recover it.',
    ),
    form(
      isSet ? 'Change password' : 'Set password',
      () => change(next.read()),
      isSet && field('Current password', current),
      ...next.fields,
    ),
    problem,
    isSet && button('Remove the password', () => change(undefined), { problem }),
  );
}
