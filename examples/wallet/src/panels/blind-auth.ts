// Shows blind authentication at work: the pool of BATs, and what each request carried.
import type { MintAuth } from 'nutveil';
import { demoAt } from '../demo.js';
import { card } from '../ui/blocks.js';
import { fill, h } from '../ui/dom.js';
import { batPool } from './bat-pool.js';
import { policyList, usesBats } from './exposure.js';
import { fortune } from './fortune.js';
import { requestLog } from './request-log.js';

export async function blindAuthPanel(auth: MintAuth): Promise<HTMLElement> {
  // First, so that it hears the top-up that follows a login.
  const requests = requestLog(auth);
  const service = demoAt(auth.mint)?.service;
  const pool = card('Blind tokens', await batPool(auth), service && fortune(auth, service));
  const policy = h('details', {});
  function update(): void {
    pool.hidden = !usesBats(auth.policy);
    fill(policy, h('summary', {}, 'What the mint can see'), policyList(auth.policy));
  }
  auth.on('status', update);
  update();
  return h('div', { class: 'stack wide' }, pool, card('Requests', requests, policy));
}
