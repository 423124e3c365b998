// As much of a page as a redirect login needs, for the Node tests: an address, and a way to leave it.
import { browse } from '../provider/user.js';

export const HOME = 'http://127.0.0.1:1/wallet';

/** Until the test ends, this process looks like a page at HOME. Nothing is ever requested from there. */
export function addressBar(t) {
  const bar = {
    /** Every address that the page has left for. */
    trips: [],
    go(address) {
      globalThis.location = Object.assign(new URL(address), { assign: (url) => leave(new URL(url)) });
    },
    /** Starts a redirect login, and returns where the page went. That ends the page. */
    async leaveFor(auth, options) {
      const url = await new Promise((resolve, reject) => {
        onLeave = resolve;
        auth.login(options).catch(reject);
      });
      await auth.page.close();
      return url;
    },
    /** Goes to the provider and back, and stops on the callback before anything has opened. */
    async travel(auth, provider, { form = provider.login, ...options } = {}) {
      const page = await browse(await bar.leaveFor(auth, options));
      bar.go((await page.submit(form)).url);
    },
    /** The whole login. Returns the MintAuth that opens on the callback. */
    async logIn(auth, provider, options) {
      await bar.travel(auth, provider, options);
      return auth.reload();
    },
  };
  let onLeave;
  function leave(url) {
    bar.trips.push(url);
    onLeave?.(url);
  }
  const page = {
    document: {},
    history: { replaceState: (_, __, url) => bar.go(url) },
    addEventListener() {},
  };
  Object.assign(globalThis, page);
  bar.go(HOME);
  t.after(() => {
    for (const name of [...Object.keys(page), 'location']) delete globalThis[name];
  });
  return bar;
}
