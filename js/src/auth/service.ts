// Spends a BAT at another service than the mint.
import type { Context } from '../context.js';
import type { Emitter } from '../emitter.js';
import { NutveilError } from '../errors.js';
import { exchange, readReply, repeatable, toResponse } from '../http.js';
import { parseUrl } from '../url.js';
import { exchangeOf } from './client.js';
import type { AuthEvents } from './events.js';
import type { Settings } from './options.js';
import type { Pool } from './pool.js';

export function serviceFetcher(
  context: Context,
  settings: Settings,
  events: Emitter<AuthEvents>,
  pool: Pool,
) {
  return async (target: string | URL, given: RequestInit = {}): Promise<Response> => {
    const url = parseUrl(target);
    if (!url || !settings.services.includes(url.origin)) {
      throw new NutveilError(
        'service-not-listed',
        'A BAT goes only to an absolute URL whose origin is in the services option.',
      );
    }
    const init = await repeatable(url.href, given);
    const signal = context.signal(given.signal);
    const sending = { timeout: context.timeout, probe: url.origin, allow: ['Blind-auth'] };

    // The second attempt is for a BAT that was spent, or whose keyset has rotated.
    for (let last = false; ; last = true) {
      const bat = await pool.take(signal);
      const headers = new Headers(init.headers);
      headers.set('Blind-auth', bat.header);
      let status: number | undefined;
      // A service's reply is the app's to read, at any size. Only a refusal is read here.
      const answer = await exchange(url.href, { ...init, headers, signal }, sending, async (response) => {
        status = response.status;
        return status === 401 ? readReply(response) : response;
      }).finally(() =>
        events.emit('request', {
          method: init.method as string,
          url: url.href,
          credentials: ['bat'],
          status,
        }),
      );
      if (answer instanceof Response) return answer;

      const refusal = await context.core.call('classify', {
        exchange: exchangeOf('', url.pathname, answer, { bat }),
      });
      if (refusal.code !== 'bat-refused') return toResponse(answer);
      if (last)
        throw new NutveilError(
          'bat-refused',
          `${url.origin} refused two BATs. Check that it trusts this mint.`,
          refusal,
        );
      await pool.dropIfDead(bat.id, { suspicion: 'if-retired', remedy: 'replace-bat' }, signal);
    }
  };
}
