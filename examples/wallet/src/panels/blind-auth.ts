// Shows blind authentication at work: each mint's pool of BATs, and what each request carried.
import type { Wallet } from 'nutveil';
import { demoAt } from '../demo.js';
import { labelOf, type Mints } from '../mints.js';
import { card } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { batPool } from './bat-pool.js';
import { forEachMint } from './each-mint.js';
import { usesBats } from './exposure.js';
import { fortune } from './fortune.js';
import { requestLog } from './request-log.js';

function poolCard(wallet: Wallet): HTMLElement {
  const { auth } = wallet;
  const service = demoAt(auth.mint)?.service;
  const whose = h('p', { class: 'hint subtitle', dir: 'auto' }, labelOf(wallet));
  const pool = card('Blind tokens', whose, batPool(auth), service && fortune(auth, service));
  function update(): void {
    pool.hidden = !usesBats(auth.policy);
  }
  auth.on('status', update);
  update();
  return pool;
}

export function blindAuthPanel(mints: Mints): HTMLElement {
  return h('div', { class: 'stack wide' }, forEachMint(mints, poolCard), card('Requests', requestLog(mints)));
}
