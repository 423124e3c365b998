import type { Operation, Wallet } from 'nutveil';
import { button } from '../ui/actions.js';
import { card } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { historyRow } from './history-row.js';

const PAGE = 20;

export async function historyPanel(wallet: Wallet): Promise<HTMLElement> {
  const list = h('ul', { class: 'history' });
  const empty = h(
    'div',
    { class: 'empty' },
    h('span', { class: 'disc' }, icon('wallet')),
    h('strong', {}, 'Nothing here yet'),
    h('p', { class: 'hint' }, 'Top up over Lightning, or receive a token from someone.'),
  );
  const more = button('Show older', loadMore);
  const rows = new Map<string, { item: HTMLElement; operation: Operation }>();
  let oldestLoaded: string | undefined;

  // Rows change in place, so that the focus and the scroll position stay.
  function put(operation: Operation): void {
    const known = rows.get(operation.id);
    if (known && isSame(known.operation, operation)) return;
    const item = known?.item ?? h('li', { tabindex: -1, 'data-time': operation.createdAt });
    const hadFocus = item.contains(document.activeElement);
    item.replaceChildren(historyRow(wallet, operation));
    if (hadFocus) item.focus();
    rows.set(operation.id, { item, operation });
    if (!known) {
      const older = [...list.children].find(
        (other) => Number(other.getAttribute('data-time')) < operation.createdAt,
      );
      list.insertBefore(item, older ?? null);
    }
    empty.hidden = true;
  }

  async function loadMore(): Promise<void> {
    const found = await wallet.history({ limit: PAGE + 1, before: oldestLoaded });
    const page = found.slice(0, PAGE);
    for (const operation of page) if (!rows.has(operation.id)) put(operation);
    if (oldestLoaded && page[0]) rows.get(page[0].id)?.item.focus();
    oldestLoaded = page.at(-1)?.id;
    more.hidden = found.length <= PAGE;
  }

  wallet.on('operation', put);
  await loadMore();
  return card('Activity', empty, list, more);
}

function isSame(a: Operation, b: Operation): boolean {
  const shown = ['state', 'waitingFor', 'amount', 'fee', 'token'] as const;
  return shown.every((name) => a[name] === b[name]) && a.error?.message === b.error?.message;
}
