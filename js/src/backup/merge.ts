// Plans the import of a backup of this seed.
import type { Base } from '../base.js';
import type * as Go from '../core/calls.js';
import { readList } from '../multi/mint-list.js';
import { prefixOf } from '../sites.js';
import type { Contents } from './file.js';
import { batches, type Locate, type Plan, type Share, worth } from './plan.js';
import { recordsOf, SHARED, valuesOf } from './records.js';

export async function merging(base: Base, contents: Contents, locate: Locate): Promise<Plan> {
  const { listed, removed } = await readList(base);
  const shared = Object.entries(contents.records).filter(([key]) => SHARED.test(key));
  const counters = Object.fromEntries(
    shared.flatMap(([key, value]) =>
      key.startsWith('counter/') ? [[key.slice('counter/'.length), value]] : [],
    ),
  ) as NonNullable<Go.StepReconcile['counters']>;
  const homes: Record<string, string> = {};
  const shares = contents.wallets.flatMap((wallet) => {
    const urls = [wallet.mint, ...wallet.former].map(locate);
    const own = [...listed, ...removed].find(({ mint }) => urls.includes(mint));
    const mint = own?.mint ?? locate(wallet.mint);
    homes[prefixOf(wallet)] = prefixOf(own ?? { mint, former: [] });
    if (wallet.removed && !(own && listed.includes(own))) return [];
    const of = <T>(kind: string) => recordsOf<T>(base, contents, wallet, kind);
    const coins = valuesOf(of<Go.Coin>('proof/'));
    const work: Share['work'] = async (run, dealtWith) => {
      let whole = false;
      const loose: Go.Coin[] = [];
      for (const batch of batches(['keys/', 'purse', 'restore', 'entry/', 'link/'].flatMap(of))) {
        const merged = await run({ merge: { own: Object.fromEntries(batch) } });
        whole ||= !!merged.whole;
        loose.push(...(merged.loose ?? []));
      }
      for (const batch of batches(coins)) {
        await run({ takeBack: { coins: batch } });
        dealtWith(batch);
      }
      for (const batch of batches(loose)) await run({ takeBack: { coins: batch } });
      await run({ reconcile: { counters, whole } });
    };
    const former = own ? [] : [...wallet.former, wallet.mint].filter((url) => url !== mint);
    return [{ mint, unit: wallet.unit, former, left: worth(coins), work }];
  });
  return { shares, shared, homes };
}
