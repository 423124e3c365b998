import type { MintOperation } from 'nutveil';
import type { Session } from '../session.js';
import { button } from '../ui/actions.js';
import { card } from '../ui/blocks.js';
import { h } from '../ui/dom.js';
import { icon } from '../ui/icons.js';
import { toastFailure } from '../ui/toast.js';
import { historyRow } from './history-row.js';

const PAGE = 20;

export async function historyPanel(session: Session): Promise<HTMLElement> {
  const { all, mints } = session;
  const list = h('ul', { class: 'history' });
  const empty = h(
    'div',
    { class: 'empty' },
    h('span', { class: 'disc' }, icon('wallet')),
    h('strong', {}, 'Nothing here yet'),
    h('p', { class: 'hint' }, 'Top up over Lightning, or paste a token from someone.'),
  );
  const more = button('Show older', loadMore);
  const rows = new Map<string, { item: HTMLElement; operation: MintOperation }>();
  let oldestLoaded: string | undefined;

  // Rows change in place, so that the focus and the scroll position stay.
  function put(operation: MintOperation): void {
    const known = rows.get(operation.id);
    if (known && isSame(known.operation, operation)) return;
    const item = known?.item ?? h('li', { tabindex: -1, 'data-time': operation.createdAt });
    const hadFocus = item.contains(document.activeElement);
    item.replaceChildren(historyRow(session, operation));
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

  function putPage(found: MintOperation[]): void {
    const page = found.slice(0, PAGE);
    for (const operation of page) if (!rows.has(operation.id)) put(operation);
    oldestLoaded = page.at(-1)?.id;
    more.hidden = found.length <= PAGE;
  }

  async function loadMore(): Promise<void> {
    const found = await all.history({ limit: PAGE + 1, before: oldestLoaded });
    putPage(found);
    if (found[0]) rows.get(found[0].id)?.item.focus();
  }

  /** A mint brings its entries, and takes them away. */
  async function load(): Promise<void> {
    rows.clear();
    list.replaceChildren();
    putPage(await all.history({ limit: PAGE + 1 }));
    empty.hidden = rows.size > 0;
  }

  all.on('operation', put);
  mints.onChange(() => load().catch(toastFailure));
  await load();
  return card('Activity', empty, list, more);
}

function isSame(a: MintOperation, b: MintOperation): boolean {
  const shown = ['state', 'waitingFor', 'amount', 'fee', 'token', 'undelivered'] as const;
  return shown.every((name) => a[name] === b[name]) && a.error?.message === b.error?.message;
}
