// The top-up of cashu-ts. It stores nothing, and verifies each DLEQ proof twice: in toProof, and
// again in hasValidDleq.
import { AuthManager } from '@cashu/cashu-ts';

export function open({ mint, cat }) {
  const manager = new AuthManager(mint, { desiredPoolSize: 100, maxPerMint: 100 });
  manager.setCAT(cat);
  return {
    topUp: () => manager.ensure(100),
    drain() {
      const bats = manager.exportPool();
      manager.importPool([]);
      return bats.map(({ id, secret, C }) => ({ id, secret, C }));
    },
  };
}
