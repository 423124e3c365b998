// Modal dialogs. The browser traps the focus, closes on Escape, and gives the focus back.
import { button } from './actions.js';
import { type Child, fill, h, uniqueId } from './dom.js';
import { type IconName, icon } from './icons.js';

export interface Dialog {
  /** Aborts when the dialog closes. */
  closed: AbortSignal;
  setTitle(title: string): void;
  /** Replaces the content with the next step. */
  show(...children: Child[]): void;
  /** Shows the last step. */
  finish(outcome: { headline: string; icon?: IconName }, ...details: Child[]): void;
  /** Runs `cleanUp` when the dialog closes. */
  onClose(cleanUp: () => void): void;
  close(): void;
}

/** It replaces any other, unless it opens `onTop`. */
export function openDialog(title: string, { onTop = false } = {}): Dialog {
  if (!onTop) closeDialogs();
  const id = uniqueId();
  const closing = new AbortController();
  const close = (): void => element.close();
  const body = h('div', { class: 'dialog-body stack', tabindex: -1 });
  const heading = h('h2', { id }, title);
  const head = h(
    'div',
    { class: 'dialog-head' },
    heading,
    button('Close', close, { look: 'round', icon: 'close' }),
  );
  const element = h('dialog', { 'aria-labelledby': id }, head, body);
  element.addEventListener('close', () => {
    closing.abort();
    element.remove();
    // The button that opened it may be gone.
    if (document.activeElement === document.body)
      document.querySelector('h1')?.focus({ preventScroll: true });
  });
  document.body.append(element);
  element.showModal();

  function show(...children: Child[]): void {
    fill(body, ...children);
    (body.querySelector<HTMLElement>('[autofocus]') ?? body).focus();
  }

  return {
    closed: closing.signal,
    setTitle: (text) => heading.replaceChildren(text),
    show,
    close,
    onClose: (cleanUp) =>
      closing.signal.aborted ? cleanUp() : closing.signal.addEventListener('abort', cleanUp),
    finish({ headline, icon: name = 'check' }, ...details) {
      show(
        h(
          'div',
          { class: `outcome ${name}` },
          h('span', { class: 'disc' }, icon(name)),
          h('h3', { tabindex: -1, autofocus: true }, headline),
        ),
        ...details,
        button('Done', close, { look: 'primary' }),
      );
    },
  };
}

export function closeDialogs(): void {
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
}
