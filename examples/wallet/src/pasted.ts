// Takes whatever was pasted or scanned to the dialog for its kind.
import { getCore } from './core.js';
import { openTrust } from './dialogs/add-mint.js';
import { openMint } from './dialogs/mint.js';
import { openPay } from './dialogs/pay.js';
import { openReceive } from './dialogs/receive.js';
import type { Session } from './session.js';

export async function takePasted(session: Session, text: string): Promise<void> {
  const item = await (await getCore()).parse(text);
  if (item.kind === 'token') return openReceive(session, item);
  if (item.kind !== 'mint') return openPay(session, item, text);
  const known = session.mints.at(item.mint);
  return known ? openMint(session, known) : openTrust(session, item.mint);
}
