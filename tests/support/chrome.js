// Finds Chrome or Chromium. Run as a program, it prints the path, and first installs one where it can.
import { fileURLToPath } from 'node:url';
import { aptInstall, isProgram, onPath } from './programs.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const MAC_APPS = ['Google Chrome', 'Chromium'].map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`);

/** Chrome reads only the last such list, so this one repeats what the tests need from Playwright's. */
const DISABLED_FEATURES = [
  // The address bar's popups take two renderers in every profile, and half the time of a short test.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'ThirdPartyStoragePartitioning',
];

/** Keeps the browser from calling home: tests reach nothing but loopback. */
export const chromeFlags = [
  '--disable-gpu',
  `--disable-features=${DISABLED_FEATURES}`,
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
];

function search() {
  const { CHROME_BIN: chosen } = process.env;
  if (!chosen) return NAMES.map(onPath).find(Boolean) ?? MAC_APPS.find(isProgram);
  const found = onPath(chosen) ?? (isProgram(chosen) ? chosen : undefined);
  if (!found) throw new Error(`CHROME_BIN is ${chosen}, which is not a program.`);
  return found;
}

export function findChrome() {
  const found = search();
  if (found) return found;
  throw new Error(
    'The tests need Chrome or Chromium. Install one (Debian: sudo apt-get install chromium; macOS: ' +
      'brew install --cask google-chrome), or set CHROME_BIN to its path.',
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    if (!search()) aptInstall('chromium');
    console.log(findChrome());
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}
