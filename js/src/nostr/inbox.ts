// The payee's side. A payment is stored before the wallet sees it, so a relay need not keep it.
import { nprofileEncode } from 'nostr-tools/nip19';
import { invalidArgument, text } from '../arguments.js';
import { partOf } from '../base.js';
import { hasCode, ignore, named } from '../errors.js';
import type { MultiMintWallet } from '../multi/multi-mint-wallet.js';
import { MINTS_TOPIC } from '../sites.js';
import { orAbort, throwIfAborted } from '../timing.js';
import type { Wallet } from '../wallet/wallet.js';
import { mintOf } from './backup-list.js';
import { baseOf, keyOf } from './keys.js';
import { Reader } from './reader.js';
import { atEach } from './relay.js';
import { networkOf } from './relay-urls.js';
import { Settler } from './settler.js';
import { type Kept, Tray } from './tray.js';
import type { Inbox, InboxOptions, UnsettledPayment } from './types.js';

/** A message that cannot be read is reported only if it was meant as a payment. */
const LIKE_ECASH = /"proofs"|cashu[AB]/;

const shown = ({ id, state, payload, mint, error }: Kept): UnsettledPayment => ({
  id,
  state,
  payload,
  mint,
  error,
});

/**
 * Listens for payments to this mnemonic, and settles each. They show in the wallet's history and its
 * `operation` events. It waits for no relay.
 */
export async function openInbox(wallet: Wallet | MultiMintWallet, options: InboxOptions): Promise<Inbox> {
  const whole = baseOf(wallet);
  const { relays, Socket } = networkOf(options);
  const { onRefused, onError = ignore } = options;
  if (typeof onRefused !== 'function' || typeof onError !== 'function')
    throw invalidArgument('onRefused must be a function, and so must onError if it is given.');
  const key = await keyOf(whole, 'inbox');
  const base = partOf(whole);
  const { core, db, lifetime } = base;
  const tray = new Tray(db);

  // In a task of its own, so that a callback that throws stops nothing, and one that runs at once finds the inbox.
  const tell = (call: () => void) => void setTimeout(() => lifetime.aborted || call());
  const report = (error: unknown) => tell(() => onError(named(error)));
  const told = new Map<string, unknown>();
  const refuse = (kept: Kept) => {
    if (told.get(kept.id) !== kept.error?.code) tell(() => onRefused(shown(kept)));
    told.set(kept.id, kept.error?.code);
  };
  const settler = new Settler({ wallet, base, tray, refuse, report });
  const attendAll = async (atOnce: boolean) => {
    await Promise.all((await tray.all()).map((kept) => settler.attend(kept, atOnce)));
  };
  const keep = async (payload: string) => {
    const read = await core
      .call('decodePayment', { text: payload })
      .catch((error) => (hasCode(error, 'core-load-failed', 'closed') ? Promise.reject(error) : undefined));
    if (!read && !LIKE_ECASH.test(payload)) return;
    const mint = read && (mintOf(read.token.mint) ?? read.token.mint);
    const refs = await Promise.all([mint ?? '', payload].map((text) => core.call('ref', { text })));
    const arrived = { id: refs.join('.'), payload, mint };
    if (await tray.add(arrived)) void settler.attend(arrived);
  };
  const reader = new Reader({ Socket, key, db, keep, report });
  const unsettled = async () => {
    throwIfAborted(lifetime);
    return (await tray.all()).map(shown);
  };

  attendAll(false).catch(report);
  base.listen(MINTS_TOPIC, () => attendAll(false).catch(report));
  for (const url of relays) reader.follow(url, lifetime).catch(ignore);

  return {
    transport: {
      type: 'nostr',
      target: nprofileEncode({ pubkey: reader.pubkey, relays }),
      tags: [['n', '17']],
    },
    async check({ signal: given } = {}) {
      const signal = base.signal(given);
      throwIfAborted(signal);
      const retries = attendAll(true).catch(report);
      try {
        const { failed } = await atEach(relays, (url) => reader.readAll(url, signal));
        for (const { error } of signal.aborted ? [] : failed) report(error);
      } finally {
        await orAbort(
          retries.then(() => attendAll(false)),
          signal,
        );
      }
      return unsettled();
    },
    unsettled,
    async dismiss(id) {
      await db.lock(`nostr/${text('The id', id)}`, () => tray.finish(id), lifetime);
    },
    close: () => base.close(),
  };
}
