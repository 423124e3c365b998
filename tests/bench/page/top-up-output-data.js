// What AuthManager does, without its second verification.
import { Amount, OutputData } from '@cashu/cashu-ts';
import { authKeyset, requestSignatures } from './bat-requests.js';

export async function open(access) {
  const keyset = await authKeyset(access);
  return {
    async topUp() {
      const outputs = OutputData.createRandomData(100, keyset);
      const messages = outputs.map(({ blindedMessage }) => blindedMessage);
      const signatures = await requestSignatures(access, keyset.id, messages);
      return outputs.map((output, i) => output.toProof({ ...signatures[i], amount: Amount.from(1) }, keyset));
    },
    drain: (proofs) => proofs.map(({ id, secret, C }) => ({ id, secret, C })),
  };
}
