// One process, so that all share a browser, the page's build and the servers. Each also runs alone, with node --test.
import './suites/login.js';
import './suites/money.js';
import './suites/mints.js';
import './suites/locks.js';
import './suites/scan.js';
import './suites/privacy.js';
import './suites/restore.js';
import './suites/backup.js';
import './suites/screens.js';
import './suites/demo.js';
