// Runs in the page: an unmodified cashu-ts wallet whose auth is the page's MintAuth.
import { getEncodedToken, Mint, PaymentRequest, sumProofs, Wallet } from '@cashu/cashu-ts';

// cashu-ts leaves storage to the app.
const read = (key, otherwise) => JSON.parse(localStorage.getItem(key)) ?? otherwise;
const write = (key, value) => localStorage.setItem(key, JSON.stringify(value));

export async function openPeer(auth, seed) {
  const bip39seed = Uint8Array.from(seed);
  const wallet = new Wallet(auth.mint, {
    authProvider: auth.asAuthProvider(),
    bip39seed,
    counterInit: read('counters', {}),
  });
  wallet.on.countersReserved(({ keysetId, next }) =>
    write('counters', { ...read('counters', {}), [keysetId]: next }),
  );
  await wallet.loadMint();

  const proofs = () => read('proofs', []);
  function keep(added) {
    write('proofs', [...proofs(), ...added]);
    return sumProofs(added).toBigInt();
  }

  return {
    balance: () => sumProofs(proofs()).toBigInt(),
    async mint(amount) {
      const { quote } = await wallet.createMintQuoteBolt11(amount);
      // cashu-ts sends no BAT with this question, which cdk protects under the entry for its parent path.
      const state = async () => (await (await auth.fetch(`/v1/mint/quote/bolt11/${quote}`)).json()).state;
      for (let looks = 0; looks < 50 && (await state()) !== 'PAID'; looks++) {
        await new Promise((resolve) => setTimeout(resolve, 200));
      }
      return keep(await wallet.mintProofsBolt11(amount, quote));
    },
    async send(amount, memo) {
      const { keep, send } = await wallet.send(amount, proofs());
      write('proofs', keep);
      return getEncodedToken({ mint: auth.mint, unit: 'sat', memo, proofs: send });
    },
    receive: async (token) => keep(await wallet.receive(token, { requireDleq: true })),
    async sendLocked(amount, options) {
      const { keep, send } = await wallet.send(amount, proofs(), {}, { send: { type: 'p2pk', options } });
      write('proofs', keep);
      return getEncodedToken({ mint: auth.mint, unit: 'sat', proofs: send });
    },
    /** It signs with what it is given and asks the mint, even if that is too little. */
    async receiveLocked(token, { keys = [], preimage }) {
      // cashu-ts leaves it to the app to put a preimage into the witnesses.
      const witness = preimage === undefined ? undefined : { preimage };
      const locked = wallet.decodeToken(token).proofs.map((proof) => ({ ...proof, witness }));
      return keep(
        await wallet.receive(locked, { requireDleq: true, privkey: keys.length > 0 ? keys : undefined }),
      );
    },
    ask({ id, amount, post, key, compact }) {
      const transport = post && [{ type: 'post', target: post }];
      const lock = key && { kind: 'P2PK', data: key, tags: [] };
      const request = new PaymentRequest(transport, id, amount, 'sat', [auth.mint], 'Tea', true, lock);
      return compact ? request.toEncodedCreqB() : request.toEncodedCreqA();
    },
    /** Posts the payment if the request says where, and else gives it as a token. */
    async pay(text, memo) {
      const request = PaymentRequest.fromEncodedRequest(text);
      const due = request.amountToSend(auth.mint).toBigInt();
      const { keep, send } = await wallet.ops.sendToRequest(request, proofs()).run();
      write('proofs', keep);
      const post = request.getTransport('post');
      if (!post) return { due, token: getEncodedToken({ mint: auth.mint, unit: 'sat', memo, proofs: send }) };
      const body = request.encodePayload(auth.mint, send, { memo });
      await fetch(post.target, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body });
      return { due };
    },
    /** Checks a token or a posted payment against the request, and redeems it. */
    async settle(text, payment, privkey) {
      const isPosted = payment.startsWith('{');
      const { id, memo, proofs } = isPosted
        ? PaymentRequest.decodePayload(payment)
        : wallet.decodeToken(payment);
      const isSatisfied = wallet.isPaymentRequestSatisfied(PaymentRequest.fromEncodedRequest(text), proofs);
      const amount = keep(await wallet.receive(proofs, { requireDleq: true, privkey }));
      return { id, memo, isSatisfied, amount };
    },
    async restore() {
      // cashu-ts never asks its auth provider for /v1/restore, so that goes through its hook for requests.
      async function customRequest({ endpoint, method, requestBody }) {
        const body = JSON.stringify(requestBody, (key, value) => (key === 'amount' ? Number(value) : value));
        return (await auth.fetch(endpoint, { method, body })).json();
      }
      const restorer = new Wallet(new Mint(auth.mint, { customRequest }), { bip39seed });
      await restorer.loadMint();
      const found = await restorer.batchRestore(100, 100);
      return keep((await wallet.groupProofsByState(found.proofs)).unspent);
    },
  };
}
