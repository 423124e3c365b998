import { testBrowser } from '../support/other-browser.js';
import { launchWebKit } from './webkit.js';

testBrowser('WebKit', launchWebKit);
