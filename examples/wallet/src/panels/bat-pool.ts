import type { MintAuth } from 'nutveil';
import { explain } from '../errors.js';
import { POOL_SIZE } from '../open-wallet.js';
import { problemLine } from '../ui/actions.js';
import { fill, h } from '../ui/dom.js';
import { toastFailure } from '../ui/toast.js';

export function batPool(auth: MintAuth): HTMLElement {
  const total = h('p', { class: 'pool-count' });
  const pips = h('div', { class: 'pips', 'aria-hidden': 'true' });
  const problem = problemLine();
  let last = 0;
  function update(count: number): void {
    fill(total, h('strong', {}, `${count}`), ' left');
    // A refill adds a whole batch to what is left, so the pool can outgrow its size.
    while (pips.children.length < Math.max(POOL_SIZE, count)) pips.append(h('span'));
    for (const [index, pip] of [...pips.children].entries()) pip.classList.toggle('full', index < count);
    if (count > last) problem.replaceChildren();
    last = count;
  }
  auth.on('bats', update);
  auth.on('error', (error) => {
    problem.textContent = `The tokens could not be refilled. ${explain(error)}`;
  });
  auth.bats.count().then(update, toastFailure);
  const hint =
    'Each lets one request in without your name. When they run low the wallet gets more, under your name and at a random time.';
  return h('div', { class: 'stack tight' }, total, pips, h('p', { class: 'hint' }, hint), problem);
}
