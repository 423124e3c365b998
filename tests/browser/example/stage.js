// One browser and one demo, on free ports, for every suite in the process.
import { after, afterEach, before } from 'node:test';
import { startDemo } from '../../demo/servers.js';
import { useChrome } from '../../support/browser.js';
import { drive } from './app.js';

export const chrome = useChrome();

export const demo = {
  /** The first screen, in a new browser profile or in another tab of `context`. */
  async visit(t, context) {
    const page = await (context ?? (await chrome.profile(t)).context).newPage();
    const app = drive(page);
    await page.goto(demo.url);
    return app;
  },
  /** With only the mint that has a login: logged in, and topped up if there is an amount. */
  async user(t, amount) {
    const app = await demo.visit(t);
    await app.chooseMint(demo.mint.url);
    await app.logIn(demo.provider);
    if (amount) await app.topUp(amount);
    return app;
  },
  /** With only the open mint, which is quicker. */
  async guest(t, amount) {
    const app = await demo.visit(t);
    await app.chooseMint(demo.openMint.url);
    await (amount ? app.topUp(amount) : app.balanceIs(0));
    return app;
  },
};

before(async () => void Object.assign(demo, await startDemo({})));
afterEach(() => Promise.all([demo.mint.clearFaults(), demo.openMint.clearFaults()]));
after(() => demo.stop?.());
