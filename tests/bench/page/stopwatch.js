// The clocks that every library is timed with.

/** `plain` turns the result into data for the check, after the clock has stopped. */
export async function time(work, plain = (value) => value) {
  const start = performance.now();
  const value = await work();
  const ms = performance.now() - start;
  return { ms, value: await plain(value) };
}

/**
 * Like `time`, but the clock stands still while a request whose URL contains `route` is under way,
 * from the call of fetch to the last byte of the reply. That time is returned as `waited`.
 */
export async function timeWithout(route, work, plain) {
  const realFetch = fetch;
  let [requests, underWay, since, waited] = [0, 0, 0, 0];
  globalThis.fetch = async (url, init) => {
    if (!String(url).includes(route)) return realFetch(url, init);
    requests++;
    if (underWay++ === 0) since = performance.now();
    const response = await realFetch(url, init);
    const body = await response.arrayBuffer();
    if (--underWay === 0) waited += performance.now() - since;
    return new Response(body, response);
  };
  try {
    const { ms, value } = await time(work, plain);
    if (requests === 0) throw new Error(`No request went to ${route}.`);
    return { ms: ms - waited, waited, requests, value };
  } finally {
    globalThis.fetch = realFetch;
  }
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
