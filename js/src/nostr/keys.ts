// What this entry point takes from a wallet besides its public methods.
import { hexToBytes } from 'nostr-tools/utils';
import { invalidArgument } from '../arguments.js';
import { type Base, bases } from '../base.js';
import { type Identity, readIdentity } from '../identity.js';
import { throwIfAborted } from '../timing.js';

export function baseOf(wallet: object): Base {
  const base = bases.get(wallet);
  if (!base || !('balance' in wallet))
    throw invalidArgument('The wallet must be an open Wallet or MultiMintWallet.');
  throwIfAborted(base.lifetime);
  return base;
}

export async function keyOf({ core, db }: Base, use: 'backup' | 'inbox'): Promise<Uint8Array> {
  const { seed } = (await readIdentity(db)) as Identity;
  return hexToBytes((await core.call('nostrKeys', { seed }))[use]);
}
