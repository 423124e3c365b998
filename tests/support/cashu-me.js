import { JSONInt } from '@cashu/cashu-ts';

/** A backup file in the form that cashu.me writes: its localStorage and tables, each value a string. */
export async function cashuMeFile({ mints, proofs, history = [], keys = [], old = false }) {
  const listed = mints.map(async ({ url, lists = [url] }) => {
    const replies = await Promise.all(lists.map(async (at) => (await fetch(`${at}/v1/keysets`)).json()));
    return { url, keys: [], keysets: replies.flatMap(({ keysets }) => keysets), nickname: 'Caf\u00e9' };
  });
  const rows = proofs.map((proof) => ({ reserved: false, ...proof, amount: BigInt(proof.amount) }));
  return JSON.stringify({
    'cashu.activeUnit': 'sat',
    'cashu.activeMintUrl': mints[0]?.url ?? '',
    'cashu.mints': JSON.stringify(await Promise.all(listed)),
    'cashu.P2PKKeys': JSON.stringify(keys),
    [old ? 'cashu.proofs' : 'cashu.dexie.db.proofs']: JSONInt.stringify(rows),
    [old ? 'cashu.historyTokens' : 'cashu.dexie.db.ecashHistory']: JSON.stringify(history),
  });
}
