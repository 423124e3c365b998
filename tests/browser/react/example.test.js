// Drives examples/react from Vite's dev server, since only React's development build mounts twice.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { createServer } from 'vite';
import { useChrome } from '../../support/browser.js';
import { tokenFrom } from '../../support/money.js';
import { listen, root } from '../../support/process.js';
import { eventually, protectedMint } from '../../support/scenes.js';

const chrome = useChrome();

async function serveExample(t) {
  const { server, url, stop } = await listen();
  const vite = await createServer({
    root: join(root, 'examples/react'),
    cacheDir: join(root, 'build/vite-react'),
    configFile: false,
    logLevel: 'warn',
    server: { middlewareMode: true, hmr: { server } },
  });
  server.on('request', vite.middlewares);
  t.after(() => Promise.all([vite.close(), stop()]));
  return url;
}

/** Runs in the page. React tells its developer tools when StrictMode runs something again. */
function countRepeats() {
  Object.assign(globalThis, { strictRepeats: 0, opens: 0 });
  globalThis.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
    supportsFiber: true,
    inject: () => 1,
    setStrictMode: (_id, isRepeat) => isRepeat && globalThis.strictRepeats++,
  };
  const { open } = IDBFactory.prototype;
  IDBFactory.prototype.open = function (...args) {
    globalThis.opens++;
    return open.apply(this, args);
  };
}

test('the React example logs in, tops up, sends and receives, under StrictMode', async (t) => {
  const [{ context }, { mint, provider }] = await Promise.all([chrome.profile(t), protectedMint(t)]);
  const url = await serveExample(t);
  await context.addInitScript(countRepeats);
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  const warnings = [];
  page.on('console', (line) => {
    if (page.url().startsWith(url) && ['error', 'warning'].includes(line.type())) warnings.push(line.text());
  });
  const button = (name) => page.getByRole('button', { name });
  const sees = (role, hasText) => page.getByRole(role).filter({ hasText }).first().waitFor();
  const submit = async (field, text) => {
    await page.getByLabel(field, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
  };

  await page.goto(`${url}/?mint=${mint.url}`);
  await button('Log in').click();
  await page.click('button[name=cancel]');
  await sees('alert', /declined|cancel/);
  await button('Log in').click();
  await provider.submitLogin(page);
  await button('Log out').waitFor();
  assert.equal(await page.getByRole('alert').count(), 0);
  assert.deepEqual(await page.evaluate(() => [strictRepeats > 0, opens]), [true, 1]);
  assert.equal(provider.requests.filter((entry) => entry.grant_type === 'authorization_code').length, 1);

  await submit('Amount to top up', '100');
  await sees('status', 'mint 100 sat: waiting for payment');
  assert.match(await page.getByLabel('Invoice').inputValue(), /^lnbc/);
  const look = await eventually(async () => {
    const [{ path }] = (await mint.log()).filter((request) => request.path.includes('/quote/bolt11/'));
    return path;
  });
  await mint.pay(look.split('/').at(-1));
  await sees('status', /^100 sat$/);

  await submit('Token', await tokenFrom(mint, 8));
  await sees('status', /^108 sat$/);
  await submit('Amount to send', '500');
  await sees('alert', /500/);
  await submit('Amount to send', '21');
  await sees('status', /^87 sat$/);
  const token = await page.getByLabel('Sent token').inputValue();

  await page.reload();
  await button('Show').click();
  assert.equal(await page.getByLabel('Sent token').inputValue(), token);
  await submit('Token', token);
  await sees('status', /^108 sat$/);
  await sees('listitem', 'mint 100 sat: done');
  await sees('listitem', 'receive 8 sat: done');
  await button('Log out').click();
  await button('Log in').waitFor();
  assert.deepEqual(warnings, []);
});
