import { useNode } from '../../support/node.js';
import { testRandomRun } from '../../support/random-run.js';

testRandomRun(useNode(), 200);
