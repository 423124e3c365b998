import { killRenderer, useChrome } from '../../support/browser.js';
import { everyCrash, someCrashes, stopAt, testCrashes } from '../../support/crash-matrix.js';

const killer = {
  arm: (page, where) => page.evaluate(stopAt, where),
  hasStopped: (page) => page.evaluate(() => globalThis.stopped),
  kill: killRenderer,
};

testCrashes(useChrome(), killer, process.env.CRASHES === 'all' ? everyCrash : someCrashes);
