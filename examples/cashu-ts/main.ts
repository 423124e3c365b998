// An unmodified cashu-ts wallet on a protected mint. Nutveil supplies the login and the BATs.
import { type Proof, Wallet } from '@cashu/cashu-ts';
import { MintAuth } from 'nutveil/auth';

/** Also finishes the login when the provider has just sent the user back to this page. */
export async function connect(mint: string): Promise<{ auth: MintAuth; wallet: Wallet }> {
  const auth = await MintAuth.open({ mint });
  const wallet = new Wallet(auth.mint, { authProvider: auth.asAuthProvider() });
  await wallet.loadMint();
  return { auth, wallet };
}

/** From here on it is plain cashu-ts. */
export async function buy(wallet: Wallet, amount: number, show: (invoice: string) => void): Promise<Proof[]> {
  const { quote, request } = await wallet.createMintQuoteBolt11(amount);
  show(request);
  while ((await wallet.checkMintQuoteBolt11(quote)).state === 'UNPAID') {
    await new Promise((resolve) => setTimeout(resolve, 2000));
  }
  return wallet.mintProofsBolt11(amount, quote);
}
