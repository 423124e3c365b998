import { useChrome } from '../../support/browser.js';
import { testRandomRun } from '../../support/random-run.js';

testRandomRun(useChrome(), 45);
