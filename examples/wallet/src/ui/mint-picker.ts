import type { Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import { labelOf, type Mints } from '../mints.js';
import { h } from './dom.js';
import { field } from './fields.js';

export interface MintPicker {
  /** Hidden if there is no choice. */
  element: HTMLElement;
  wallet(): Wallet;
}

/** It starts at the richest mint that lets the user in, other than `besides`. */
export function mintPicker(mints: Mints, label: string, besides?: Wallet): MintPicker {
  const wallets = mints.inSats;
  const rank = (wallet: Wallet) =>
    wallet === besides ? -2 : wallet.auth.status === 'login-required' ? -1 : Number(mints.available(wallet));
  const ranks = wallets.map(rank);
  const select = h('select', {}, ...wallets.map((wallet) => h('option', {}, labelOf(wallet))));
  select.selectedIndex = ranks.indexOf(Math.max(...ranks));
  const wallet = () => wallets[select.selectedIndex] as Wallet;

  const state = new Text();
  function update(): void {
    const login = wallet().auth.status === 'login-required' ? ' It wants you to log in first.' : '';
    state.data = `You have ${formatSats(mints.available(wallet()))} there.${login}`;
  }
  select.addEventListener('change', update);
  update();
  const element = field(label, select, state);
  element.hidden = wallets.length < 2;
  return { element, wallet };
}
