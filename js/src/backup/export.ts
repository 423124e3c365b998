// Copies what a mnemonic cannot bring back. No credential and not the seed are part of it.
import { invalidArgument, object, text } from '../arguments.js';
import type { Base } from '../base.js';
import { type Identity, readIdentity } from '../identity.js';
import { type Listed, readList } from '../multi/mint-list.js';
import type { Transaction } from '../store/database.js';
import { ownerOf, writeFile } from './file.js';
import { OF_A_MINT, SHARED } from './records.js';
import type { ExportOptions } from './types.js';

export async function exportBackup(base: Base, options: ExportOptions): Promise<string> {
  const password = text('password', object('The options', options).password);
  if (!password) throw invalidArgument('password must not be empty: the file holds money.');
  const owner = await ownerOf(((await readIdentity(base.db)) as Identity).seed);
  const list = async () => (await base.db.keys('')).filter((key) => SHARED.test(key) || OF_A_MINT.test(key));
  // A transaction notices a record that changes, but not one that is added.
  const copy = async (transaction: Transaction) => {
    for (let keys = await list(); ; ) {
      const values = await transaction.getAll(keys);
      const [seen, present] = [new Set(keys), await list()];
      if (present.every((key) => seen.has(key)))
        return Object.fromEntries(keys.map((key, i) => [key, values[i]]));
      keys = present;
    }
  };
  const records = await base.db.transact('ledger', copy, () => true);
  const { listed, removed } = await readList(base);
  const describe = (wallet: Listed) => {
    const { mint, former, unit } = wallet;
    return { mint, former, unit, removed: removed.includes(wallet) };
  };
  return writeFile({ owner, wallets: [...listed, ...removed].map(describe), records }, password);
}
