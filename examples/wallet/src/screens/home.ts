import { balancePanel } from '../panels/balance.js';
import { blindAuthPanel } from '../panels/blind-auth.js';
import { forEachMint } from '../panels/each-mint.js';
import { header } from '../panels/header.js';
import { historyPanel } from '../panels/history.js';
import { loginPanel } from '../panels/login.js';
import { mintList } from '../panels/mint-list.js';
import { policyChangePanel, timingNote } from '../panels/privacy.js';
import { restoreReminder } from '../panels/restore-reminder.js';
import type { Session } from '../session.js';
import { h } from '../ui/dom.js';

export async function homeScreen(session: Session): Promise<HTMLElement> {
  const { all, mints } = session;
  const blindAuth = blindAuthPanel(mints);
  const [balance, history] = await Promise.all([balancePanel(session), historyPanel(session)]);
  const dashboard = h(
    'div',
    { class: 'dashboard' },
    h('div', { class: 'stack wide' }, balance, forEachMint(mints, loginPanel), mintList(session), history),
    blindAuth,
  );

  // A new wallet that no mint lets in shows only the login. One that has been used shows its money even then.
  let isUsed = (await all.history({ limit: 1 })).length > 0;
  function update(): void {
    const { wallets } = mints;
    isUsed ||= wallets.some((wallet) => mints.available(wallet) > 0n);
    const isShutOut = wallets.length > 0 && wallets.every(({ auth }) => auth.status === 'login-required');
    const onlyLogin = dashboard.classList.toggle('only-login', isShutOut && !isUsed);
    for (const panel of [balance, history, blindAuth]) panel.hidden = onlyLogin;
  }
  all.on('operation', () => {
    isUsed = true;
    update();
  });
  all.on('auth', update);
  all.on('balance', update);
  mints.onChange(update);
  update();

  return h(
    'div',
    { class: 'home' },
    header(session),
    h(
      'main',
      { class: 'stack wide' },
      restoreReminder(session),
      forEachMint(mints, policyChangePanel),
      forEachMint(mints, timingNote),
      dashboard,
    ),
  );
}
