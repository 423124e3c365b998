// How a payment or a transfer has gone. One that is pending is followed while its dialog is open.
import type { MintOperation, MultiMintWallet } from 'nutveil';
import { formatSats, sum } from '../amounts.js';
import { inWords } from '../errors.js';
import { smallPrint } from '../ui/blocks.js';
import type { Dialog } from '../ui/dialog.js';

interface Paid {
  parts: MintOperation[];
  amount: bigint;
  afterTransfers?: boolean;
}

export function showPayment(dialog: Dialog, all: MultiMintWallet, paid: Paid): void {
  const { amount, afterTransfers } = paid;
  let { parts } = paid;
  // Ecash is paid once its payee has it, whenever they redeem it.
  const isOver = ({ kind, state, token, undelivered }: MintOperation) =>
    state !== 'pending' || (kind === 'send' && !!token && !undelivered);
  const isTransfer = parts[0]?.kind === 'transfer';
  const name = isTransfer ? 'transfer' : 'payment';

  function showEnd(): void {
    const failed = parts.find(({ state }) => state === 'failed' || state === 'reclaimed');
    if (failed) {
      const reason = failed.error && smallPrint(inWords(failed.error));
      dialog.finish({ headline: `The ${name} failed`, icon: 'alert' }, reason);
      return;
    }
    // A token for a request also covers its payee's fee.
    const fees = sum(parts, 'fee') + sum(parts, 'amount') - amount;
    dialog.finish(
      { headline: `${formatSats(amount)} ${isTransfer ? 'moved' : 'paid'}` },
      smallPrint(`The fees came to ${formatSats(fees)}.`),
      afterTransfers && smallPrint('Activity has those of moving the money first.'),
    );
  }

  if (parts.every(isOver)) {
    showEnd();
    return;
  }
  dialog.finish(
    { headline: `The ${name} is on its way`, icon: 'clock' },
    smallPrint('It is taking its time. You can close this, and follow it under Activity.'),
  );
  const stop = all.on('operation', (later) => {
    parts = parts.map((part) => (part.id === later.id ? later : part));
    if (!parts.every(isOver)) return;
    stop();
    showEnd();
  });
  dialog.onClose(stop);
}
