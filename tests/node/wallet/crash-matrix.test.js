import { everyCrash, stopAt, testCrashes } from '../../support/crash-matrix.js';
import { useNode } from '../../support/node.js';

const killer = {
  arm: ({ load }, where) => stopAt(where, load, load.store),
  hasStopped: ({ load }) => load.stopped,
  kill: (page) => page.close(),
};

testCrashes(useNode(), killer, everyCrash);
