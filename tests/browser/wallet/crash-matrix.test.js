import { useChrome } from '../../support/browser.js';
import { everyCrash, someCrashes, stopAt, testCrashes } from '../../support/crash-matrix.js';

const killer = {
  arm: (page, where) => page.evaluate(stopAt, where),
  hasStopped: (page) => page.evaluate(() => globalThis.stopped),

  /** Ends the renderer's process, so that no handler of the page runs. */
  async kill(page) {
    const session = await page.context().newCDPSession(page);
    const crashed = page.waitForEvent('crash');
    session.send('Page.crash').catch(() => {});
    await crashed;
    await page.close();
  },
};

testCrashes(useChrome(), killer, process.env.CRASHES === 'all' ? everyCrash : someCrashes);
