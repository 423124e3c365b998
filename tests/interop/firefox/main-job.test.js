import { testBrowser } from '../support/other-browser.js';
import { launchFirefox } from './firefox.js';

testBrowser('Firefox', launchFirefox);
