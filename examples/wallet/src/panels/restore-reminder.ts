import { isRestoreUnfinished } from '../choices.js';
import { restoreEvents, runRestore } from '../dialogs/restore.js';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { note } from '../ui/blocks.js';

/** Without it, a restore that was cancelled or needed a login would leave a balance that looks final. */
export function restoreReminder(session: Session): HTMLElement {
  const element = note('alert', 'The restore has not finished, so some ecash may be missing.');
  element.append(button('Continue restore', () => void runRestore(session), { look: 'small' }));
  const update = () => {
    element.hidden = !isRestoreUnfinished(session.choice);
  };
  restoreEvents.addEventListener('change', update, { signal: session.ended });
  update();
  return element;
}
