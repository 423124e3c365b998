// Watches and disturbs what a page sends to a real mint, which has no log or faults of its own to offer.

const isPost = (request, path) => request.method() === 'POST' && new URL(request.url()).pathname === path;

/** Returns a list that grows by `{ body, status }` for each answered POST to `path`. */
export function recordPosts(page, path) {
  const posts = [];
  page.on('response', (response) => {
    const request = response.request();
    if (isPost(request, path)) posts.push({ body: request.postDataJSON(), status: response.status() });
  });
  return posts;
}

/**
 * Lets the next POST to `path` run at the mint, and keeps its reply from the page. `ran` resolves to the mint's
 * status. Then the connection breaks; or with `hang`, the page goes on waiting.
 */
export async function loseReply(page, path, { hang = false } = {}) {
  let report;
  const ran = new Promise((resolve) => {
    report = resolve;
  });
  let isArmed = true;
  await page.route(`**${path}`, async (route) => {
    if (!isArmed || !isPost(route.request(), path)) return route.continue();
    isArmed = false;
    const reply = await route.fetch();
    if (!hang) await route.abort('connectionreset');
    report(reply.status());
  });
  return { ran };
}

/**
 * Spends the BAT of the next POST to `path` just ahead of it. Returns a list that gets two statuses: that of the
 * spending, and that of the page's request.
 */
export async function spendNextBat(page, path, { url, gateRoute }) {
  const statuses = [];
  await page.route(`**${path}`, async (route) => {
    const request = route.request();
    if (statuses.length > 0 || !isPost(request, path)) return route.continue();
    const headers = { 'content-type': 'application/json', 'blind-auth': request.headers()['blind-auth'] };
    statuses.push((await fetch(url + gateRoute.path, { ...gateRoute, headers })).status);
    const response = await route.fetch();
    statuses.push(response.status());
    await route.fulfill({ response });
  });
  return statuses;
}

/** Returns a list that grows by `{ sent, received }`, as lists of JSON values, for each WebSocket that the page opens. */
export function recordSockets(page) {
  const sockets = [];
  page.on('websocket', (socket) => {
    const frames = { sent: [], received: [], isClosed: () => socket.isClosed() };
    socket.on('framesent', ({ payload }) => frames.sent.push(JSON.parse(payload)));
    socket.on('framereceived', ({ payload }) => frames.received.push(JSON.parse(payload)));
    sockets.push(frames);
  });
  return sockets;
}

/** The fake backends pay at once. This shows the page its first look at a mint quote as it was before that. */
export function seemUnpaidOnce(page, quoteId) {
  async function alter(route) {
    const response = await route.fetch();
    await route.fulfill({ response, json: { ...(await response.json()), state: 'UNPAID', amount_paid: 0 } });
  }
  return page.route(`**/v1/mint/quote/*/${quoteId}`, alter, { times: 1 });
}
