// How much a request tells the mint, in plain words.
import type { Exposure, Policy } from 'nutveil';
import { note } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { type IconName, icon } from '../ui/icons.js';

const EXPOSURES: Record<Exposure, { name: string; icon: IconName; meaning: string }> = {
  identified: {
    name: 'Identified',
    icon: 'user',
    meaning: 'Carries your login, so the mint knows it is you.',
  },
  blind: {
    name: 'Blind',
    icon: 'mask',
    meaning:
      'Spends a blind token. It carries no name, but its timing and your IP address can give you away.',
  },
  open: { name: 'Open', icon: 'globe', meaning: 'Needs no login and no token.' },
};

const OPERATIONS: Record<keyof Policy, string> = {
  mint: 'topping up',
  send: 'sending',
  receive: 'receiving',
  melt: 'paying',
  checkState: 'checking sent tokens',
  restore: 'restoring',
  topUp: 'getting blind tokens',
};

const list = new Intl.ListFormat('en-GB');

export function badge(exposure: Exposure): HTMLElement {
  const { name, icon: symbol } = EXPOSURES[exposure];
  return h('span', { class: `badge ${exposure}` }, icon(symbol), name);
}

export const usesBats = (policy: Policy): boolean => Object.values(policy).includes('blind');

export function policyList(policy: Policy): HTMLElement {
  const operations = (Object.keys(OPERATIONS) as (keyof Policy)[]).filter(
    (name) => name !== 'topUp' || usesBats(policy),
  );
  const groups = (Object.keys(EXPOSURES) as Exposure[]).map((exposure) => {
    const names = operations.filter((name) => policy[name] === exposure).map((name) => OPERATIONS[name]);
    return (
      names.length > 0 &&
      h(
        'li',
        {},
        badge(exposure),
        h('strong', {}, list.format(names)),
        h('p', { class: 'hint' }, EXPOSURES[exposure].meaning),
      )
    );
  });
  return h('ul', { class: 'policy' }, ...groups);
}

/** Says before a payment whether it carries the login. */
export function exposureNote(isIdentified: boolean): HTMLElement {
  return isIdentified
    ? note('user', 'This carries your login, so the mint will know that it is yours.')
    : h('p', { class: 'assurance' }, icon('mask'), 'This does not carry your login.');
}
