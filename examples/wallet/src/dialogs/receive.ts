// A token that was pasted: whose it is, whether this wallet can open it, and taking it.
import type { Inspection, MintOperation, Operation, Wallet } from 'nutveil';
import type { ParsedToken } from 'nutveil/core';
import { formatSats, requireSats } from '../amounts.js';
import { hasCode, inWords } from '../errors.js';
import { describeLock } from '../locks.js';
import { labelOf } from '../mints.js';
import type { Session } from '../session.js';
import { form } from '../ui/actions.js';
import { figure, folded, note, smallPrint, summary } from '../ui/blocks.js';
import { type Dialog, openDialog } from '../ui/dialog.js';
import { h } from '../ui/dom.js';
import { field, VERBATIM } from '../ui/fields.js';
import { openTrust } from './add-mint.js';

export async function openReceive(session: Session, token: ParsedToken): Promise<void> {
  requireSats(token.unit);
  let wallet: Wallet;
  try {
    wallet = await session.all.wallet(token.mint, { unit: 'sat' });
  } catch (error) {
    if (!hasCode(error, 'unknown-mint') || !error.mint) throw error;
    // Any mint's wallet can read a lock, and asks nobody.
    const lock = (await session.mints.wallets[0]?.inspect(token.text))?.lock;
    return openTrust(
      session,
      error.mint,
      async (dialog, added) => review(dialog, added, token, await added.inspect(token.text)),
      figure(formatSats(token.amount), token.memo),
      lock && note('lock', describeLock(lock)),
    );
  }
  const seen = await wallet.inspect(token.text);
  review(openDialog('Receive ecash'), wallet, token, seen);
}

function review(dialog: Dialog, wallet: Wallet, { text }: ParsedToken, seen: Inspection): void {
  const { amount, memo, lock, redeemable, error } = seen;
  const key = h('input', { ...VERBATIM, type: 'password' });
  const secret = h('input', { ...VERBATIM, class: 'pasted' });
  async function receive(): Promise<void> {
    const means = { keys: key.value.trim() || undefined, preimage: secret.value.trim() || undefined };
    showReceived(dialog, await wallet.receive(text, means));
  }
  const isShut = error?.code === 'token-locked';
  dialog.setTitle('Receive ecash');
  dialog.show(
    figure(formatSats(amount), memo),
    summary(['Mint', h('bdi', {}, labelOf(wallet))]),
    lock &&
      note(
        'lock',
        describeLock(lock),
        redeemable ? ' This wallet can open it.' : isShut && ' This wallet cannot open it.',
      ),
    error && !(isShut && lock) && h('p', { class: 'problem', role: 'alert' }, inWords(error)),
    redeemable && form('Receive', receive),
    isShut &&
      folded(
        'I have what opens it',
        form(
          'Unlock and receive',
          receive,
          lock?.to.length !== 0 && field('Private key', key, 'In hex, or an nsec. It is not stored.'),
          (lock?.hash || lock?.mixed) && field('Secret', secret, 'The preimage, in hex.'),
        ),
      ),
  );
}

export function showReceived(dialog: Dialog, { amount, fee, memo }: Operation | MintOperation): void {
  dialog.finish(
    { headline: `${formatSats(amount)} received` },
    memo && h('p', { class: 'centred their-words', dir: 'auto' }, memo),
    fee > 0n && smallPrint(`After the mint’s fee of ${formatSats(fee)}.`),
  );
}
