import type { Entry } from '../record.js';
import type { Kind } from './kind.js';
import { melting } from './melt.js';
import { minting } from './mint.js';
import { receiving } from './receive.js';
import { reclaiming } from './reclaim.js';
import { restoredPending } from './restored.js';
import { sending } from './send.js';

export const kinds: Record<Entry['kind'], Kind> = {
  mint: minting,
  send: sending,
  receive: receiving,
  melt: melting,
  reclaim: reclaiming,
  restore: restoredPending,
};
