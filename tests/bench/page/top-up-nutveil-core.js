// A top-up from the core's calls alone, without storage.
import { loadCore } from 'nutveil/core';
import { authKeyset, requestSignatures } from './bat-requests.js';

export async function open(access) {
  const [core, { id, keys }] = await Promise.all([loadCore(), authKeyset(access)]);
  return {
    async topUp() {
      const outputs = await core.blind({ keysetId: id, amounts: Array(100).fill(1) });
      const signatures = await requestSignatures(access, id, outputs);
      return core.unblind({ outputs, signatures, keys, requireDleq: true });
    },
    drain: (proofs) => proofs,
  };
}
