import { runRestore } from '../dialogs/restore.js';
import { balancePanel } from '../panels/balance.js';
import { blindAuthPanel } from '../panels/blind-auth.js';
import { header } from '../panels/header.js';
import { historyPanel } from '../panels/history.js';
import { loginPanel } from '../panels/login.js';
import { policyChangePanel, timingNote } from '../panels/privacy.js';
import { restoreReminder } from '../panels/restore-reminder.js';
import type { Session } from '../session.js';
import { h } from '../ui/dom.js';

export async function homeScreen(session: Session, restoreNow: boolean): Promise<HTMLElement> {
  const { wallet } = session;
  const [blindAuth, balance, history] = await Promise.all([
    blindAuthPanel(wallet.auth),
    balancePanel(wallet),
    historyPanel(wallet),
  ]);
  const dashboard = h(
    'div',
    { class: 'dashboard' },
    h('div', { class: 'stack wide' }, balance, history),
    blindAuth,
  );

  // A new wallet shows only the login. One that has been used shows its money even when logged out.
  let isUsed = (await wallet.history({ limit: 1 })).length > 0 || (await wallet.balance()).available > 0n;
  const update = () => {
    dashboard.hidden = wallet.auth.status === 'login-required' && !isUsed;
  };
  const markUsed = () => {
    isUsed = true;
    update();
  };
  wallet.on('auth', update);
  wallet.on('operation', markUsed);
  wallet.on('balance', ({ available }) => available > 0n && markUsed());
  update();

  const reminder = restoreReminder(session);
  // After the screen is shown, which moves the focus.
  if (restoreNow) setTimeout(() => runRestore(session));
  return h(
    'div',
    { class: 'home' },
    header(session),
    h(
      'main',
      { class: 'stack wide' },
      reminder,
      policyChangePanel(wallet.auth),
      loginPanel(wallet.auth),
      timingNote(wallet.auth, session.ended),
      dashboard,
    ),
  );
}
