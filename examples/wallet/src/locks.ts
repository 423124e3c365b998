// A token's lock in plain words.
import type { TokenLock } from 'nutveil';

const dates = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

function keysOf({ to, required, blind }: TokenLock): string | undefined {
  const [key] = to;
  if (key === undefined) return undefined;
  if (to.length > 1) return `${required} of ${to.length} keys`;
  return blind || !key ? 'a hidden key' : `the key ${key.slice(0, 8)}…${key.slice(-6)}`;
}

function endOf({ until, refund }: TokenLock): string {
  if (until === undefined || Number.isNaN(new Date(until).getTime())) return 'It can never be taken back.';
  const who = refund.length > 0 ? 'its sender can take it back' : 'anyone can take it';
  return `From ${dates.format(until)}, ${who}.`;
}

export function describeLock(lock: TokenLock): string {
  if (lock.mixed) return 'The parts of this token are locked in different ways.';
  const needs = [keysOf(lock), lock.hash && 'a secret'].filter(Boolean).join(' and ');
  return `This token is locked to ${needs}. ${endOf(lock)}`;
}
