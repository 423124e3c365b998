// Plans the taking of another wallet's ecash.
import { grouped, type Lot } from './lots.js';
import { batches, type Share, worth } from './plan.js';
import type { ImportOptions } from './types.js';

export function sweeping(all: Lot[], options: ImportOptions): Share[] {
  const groups = grouped(all, ({ mint, unit, error }) => JSON.stringify([mint, unit, error?.message]));
  return [...groups.values()].map((lots) => {
    const [{ mint, unit, error }] = lots as [Lot];
    const wanted = error ? [] : lots.filter(({ reserved }) => !reserved || options.reserved);
    const work: Share['work'] = async (run, dealtWith) => {
      for (const { proofs, memo = '', keys = [] } of wanted) {
        for (const batch of batches(proofs)) {
          const swept = await run({ sweep: { proofs: batch, memo, keys } });
          dealtWith(batch);
          if (swept.halted) return;
        }
      }
    };
    return {
      mint,
      unit,
      error,
      left: worth(lots.flatMap(({ proofs }) => proofs)),
      ...(wanted.length > 0 && { work }),
    };
  });
}
