// One stream of events out of each mint's.
import { Emitter } from '../emitter.js';
import { ignore } from '../errors.js';
import { coalesce } from '../timing.js';
import { balancesOf, operationsOf } from './books.js';
import type { Observer } from './members.js';
import type { Shelves } from './mint-list.js';
import type { MultiMintEvents, TrustedMint } from './types.js';

export function createFeed(shelves: () => Shelves, mints: () => Promise<TrustedMint[]>) {
  const events = new Emitter<MultiMintEvents>(['balance', 'operation', 'auth', 'mints']);
  const tellBalance = coalesce(async () => {
    if (events.isHeard('balance')) events.emit('balance', await balancesOf(shelves().listed));
  });
  const changed = new Set<string>();
  const tellOperations = coalesce(async () => {
    const ids = events.isHeard('operation') ? [...changed] : [];
    changed.clear();
    for (const operation of ids.length > 0 ? await operationsOf(shelves(), ids) : [])
      events.emit('operation', operation);
  });

  const observer: Observer = {
    opened(wallet) {
      wallet.on('auth', (status) => events.emit('auth', { mint: wallet.mintUrl, status }));
      wallet.on('balance', () => tellBalance().catch(ignore));
      wallet.on('operation', ({ id }) => {
        changed.add(id);
        tellOperations().catch(ignore);
      });
      // What another tab did while this wallet was opening has gone unheard.
      tellBalance().catch(ignore);
    },
    listChanged() {
      if (events.isHeard('mints')) mints().then((list) => events.emit('mints', list), ignore);
      tellBalance().catch(ignore);
    },
  };
  return { events, observer };
}
