// Keeps a page's request from a real mint until the test lets it land.

/**
 * Holds the next POST to `path`. `held` resolves to `{ land }`, which sends it to the mint even if the
 * page has given up on it or gone, and gives the reply's JSON with its `status`.
 */
export async function holdNext(page, path) {
  let report;
  const held = new Promise((resolve) => {
    report = resolve;
  });
  let isArmed = true;
  await page.route(`**${path}`, (route) => {
    const request = route.request();
    if (!isArmed || request.method() !== 'POST') return route.fallback();
    isArmed = false;
    const headers = { 'content-type': 'application/json', 'blind-auth': request.headers()['blind-auth'] };
    const [url, body] = [request.url(), request.postData()];
    report({
      async land() {
        const reply = await fetch(url, { method: 'POST', headers, body });
        const json = await reply.json();
        const readable = { 'access-control-allow-origin': '*' };
        await route.fulfill({ status: reply.status, headers: readable, json }).catch(() => {});
        return { ...json, status: reply.status };
      },
    });
  });
  return { held };
}

/** Calls a method of the page's wallet, and aborts it once its request to `path` is held. Gives `{ id, land }`. */
export async function abortHeld({ page }, path, method, argument) {
  const { held } = await holdNext(page, path);
  const call = page.evaluate(
    ([method, argument]) => {
      globalThis.controller = new AbortController();
      return wallet[method](argument, { signal: controller.signal }).catch((error) => error.operationId);
    },
    [method, argument],
  );
  const request = await Promise.race([held, call.then(() => undefined)]);
  if (!request) throw new Error(`${method} ended without a request to ${path}`);
  await page.evaluate(() => controller.abort());
  return { id: await call, land: request.land };
}
