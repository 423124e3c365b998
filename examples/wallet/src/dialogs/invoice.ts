// A top-up's invoice, until it is paid and the ecash has arrived.
import type { MintQuote, Operation, Wallet } from 'nutveil';
import { formatSats } from '../amounts.js';
import { demoAt, payDemoQuote } from '../demo.js';
import { explain, inWords } from '../errors.js';
import { button, problemLine } from '../ui/actions.js';
import { demoBox, figure } from '../ui/blocks.js';
import type { Dialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { share } from '../ui/share.js';

export function showInvoice(
  dialog: Dialog,
  wallet: Wallet,
  quote: Pick<MintQuote, 'id' | 'request' | 'amount'>,
): void {
  const demo = demoAt(wallet.mintUrl);
  const state = h('p', { class: 'waiting', role: 'status' }, 'Waiting for your payment…');
  const problem = problemLine();
  let hasEnded = false;

  function update({ quoteId, state: now, waitingFor, amount, error }: Operation): void {
    if (quoteId !== quote.id || hasEnded) return;
    hasEnded = now !== 'pending';
    if (now === 'done') dialog.finish({ headline: `${formatSats(amount)} added` });
    else if (hasEnded)
      dialog.finish(
        { headline: 'Do not pay this invoice', icon: 'alert' },
        error && h('p', { class: 'centred' }, inWords(error)),
      );
    else if (waitingFor === 'mint') state.textContent = 'Paid. Collecting your ecash…';
    if (!error) problem.replaceChildren();
  }

  // If this stops, the wallet still mints the quote in the background, and the event tells of it.
  async function watch(): Promise<void> {
    try {
      update(await wallet.mint(quote.id, { signal: dialog.closed }));
    } catch (error) {
      problem.textContent = explain(error);
    }
  }

  dialog.show(
    figure(formatSats(quote.amount)),
    share('invoice', quote.request),
    state,
    problem,
    demo &&
      demoBox(
        h('p', {}, 'No Lightning wallet needed.'),
        button('Pay this invoice', () => payDemoQuote(demo, quote.id).then(watch), {
          look: 'small',
          icon: 'bolt',
          problem,
        }),
      ),
  );
  dialog.onClose(wallet.on('operation', update));
  void watch();
}
