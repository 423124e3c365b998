// Where a payee's payments are posted.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { listen } from '../../support/process.js';

const CORS = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'Content-Type' };

/** `take()` gives the one body that has come since the last call. */
export async function startInbox(t) {
  const bodies = [];
  const { url, stop } = await listen(async (request, response) => {
    if (request.method === 'POST') bodies.push(await text(request));
    response.writeHead(200, CORS).end();
  });
  t.after(stop);
  return {
    url: `${url}/inbox`,
    take() {
      assert.equal(bodies.length, 1);
      return bodies.pop();
    },
  };
}
