// One mint: what it can see, and leaving it.
import type { Wallet } from 'nutveil';
import { formatAmount } from '../amounts.js';
import { nameOf } from '../mints.js';
import { policyList } from '../panels/exposure.js';
import { demoLogin } from '../panels/login.js';
import type { Session } from '../session.js';
import { button, problemLine } from '../ui/actions.js';
import { figure } from '../ui/blocks.js';
import { openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { toast } from '../ui/toast.js';

export function openMint({ all, mints }: Session, wallet: Wallet): void {
  const dialog = openDialog('Mint');
  const { auth, mintUrl } = wallet;
  const problem = problemLine();
  function end(message: string): void {
    dialog.close();
    toast(message);
  }
  async function logOut(): Promise<void> {
    await auth.logout();
    end('You are logged out. Your ecash stays in this browser.');
  }
  async function remove(): Promise<void> {
    await all.removeMint(mintUrl);
    await mints.refresh();
    end('The mint was removed. Adding it again brings its history back.');
  }
  dialog.show(
    figure(formatAmount(mints.available(wallet), wallet.unit), nameOf(wallet)),
    h('p', { class: 'address', translate: 'no' }, mintUrl),
    h('h3', {}, 'What the mint can see'),
    policyList(auth.policy),
    auth.status === 'login-required' && demoLogin(wallet),
    problem,
    auth.status === 'ready' && button('Log out', logOut, { icon: 'leave', problem }),
    auth.status === 'login-required' && button('Log in', () => auth.login(), { look: 'primary', problem }),
    button('Remove this mint', remove, { problem }),
  );
}
