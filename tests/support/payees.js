// Servers that get paid. Each lists the requests that it has had in `seen`.
import { bech32 } from '@scure/base';
import { listen } from './process.js';

/** `answer({ url, method, headers, body })` gives `{ status, headers, body }`, or nothing to drop the connection. */
export async function payee(t, answer) {
  const seen = [];
  const server = await listen(async (request, response) => {
    let body = '';
    for await (const chunk of request) body += chunk;
    seen.push({
      url: new URL(request.url, server.url),
      method: request.method,
      headers: request.headers,
      body,
    });
    const reply = await answer(seen.at(-1));
    if (!reply) return request.socket.destroy();
    const text = typeof reply.body === 'object' ? JSON.stringify(reply.body) : reply.body;
    response.writeHead(reply.status ?? 200, reply.headers).end(text);
  });
  t.after(() => server.stop());
  return { url: server.url, seen };
}

/** An LNURL whose invoices come from `mint`, for what `amountFor` makes of the millisats asked. */
export async function lnurlPayee(t, mint, amountFor = (millisats) => millisats) {
  const server = await payee(t, async ({ url }) => {
    if (url.pathname === '/moved') return { status: 302, headers: { Location: '/terms' } };
    if (url.pathname === '/terms') {
      const callback = `${server.url}/invoice?user=carol`;
      return {
        body: {
          tag: 'payRequest',
          callback,
          minSendable: 1000,
          maxSendable: 500_000,
          metadata: '[["text/plain","Carol"]]',
        },
      };
    }
    if (url.searchParams.get('user') !== 'carol')
      return { body: { status: 'ERROR', reason: 'No such user' } };
    return {
      body: {
        pr: await mint.invoice(amountFor(Number(url.searchParams.get('amount'))), 'paid', 'msat'),
        routes: [],
      },
    };
  });
  const encode = (path) => bech32.encode('lnurl', bech32.toWords(Buffer.from(server.url + path)), 2000);
  return { ...server, encode };
}
