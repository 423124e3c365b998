import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { isFree, startDemo } from '../../../demo/servers.js';
import { tokenFrom } from '../../../support/money.js';
import { listen, root } from '../../../support/process.js';
import { devMint, eventually } from '../../../support/scenes.js';
import { drive } from '../app.js';
import { chrome } from '../stage.js';

const portOf = (url) => Number(new URL(url).port);

// A terminal sends Ctrl-C to the whole process group; a supervisor signals only the process.
for (const [name, interrupt] of [
  ['Ctrl-C', ({ pid }) => process.kill(-pid, 'SIGINT')],
  ['SIGTERM', (child) => child.kill('SIGTERM')],
]) {
  test(`the demo prints its address and login, and ${name} stops all of it`, async (t) => {
    const stdio = ['ignore', 'pipe', 'inherit'];
    const child = spawn(process.execPath, ['tests/demo/demo.js'], { cwd: root, detached: true, stdio });
    t.after(() => child.kill());
    let output = '';
    child.stdout.on('data', (text) => {
      output += text;
    });
    await eventually(() => assert.match(output, /Ctrl-C/));
    assert.match(output, /"demo" with the password "demo"/);
    const urls = output.match(/http:\S+/g);
    assert.equal(urls.length, 5);

    // An open page holds connections, which must not keep the demo alive.
    const app = drive(await (await chrome.profile(t)).context.newPage());
    await app.page.goto(urls[0]);
    await app.sees('Try the demo');

    interrupt(child);
    assert.deepEqual(await once(child, 'close'), [0, null]);
    assert.throws(() => process.kill(-child.pid, 0), { code: 'ESRCH' });
    for (const url of urls) assert.ok(await isFree(portOf(url)), url);
  });
}

test('a busy port is replaced', async (t) => {
  const squatter = await listen((_request, response) => response.end());
  t.after(squatter.stop);
  const busy = portOf(squatter.url);
  const demo = await startDemo({ page: busy, mint: busy, openMint: busy, provider: busy, api: busy });
  t.after(demo.stop);
  for (const { url } of [demo, demo.mint, demo.openMint, demo.provider, demo.api])
    assert.notEqual(portOf(url), busy);
  assert.match(await (await fetch(demo.url)).text(), /Nutveil wallet/);
});

test('a second run starts afresh at the demo mints, and keeps the ecash of other mints', async (t) => {
  const { context } = await chrome.profile(t);
  const otherMint = await devMint(t, { autoPay: true });
  async function run(ports) {
    const demo = await startDemo(ports);
    t.after(demo.stop);
    const app = drive(await context.newPage());
    await app.page.goto(demo.url);
    return { demo, app };
  }

  const first = await run({});
  await first.app.chooseMint(otherMint.url);
  await first.app.click('Top up');
  await first.app.type('Amount in sats', '9');
  await first.app.click('Create invoice');
  await first.app.close('Done');
  await first.app.setting('Switch wallet');
  await first.app.click(/^Try the demo/);
  await first.app.logInForGift(first.demo.provider);
  // What a user brings into the demo's wallet must not go with the run either.
  await first.app.paste(await tokenFrom(otherMint, 64));
  await first.app.sees('This wallet counts pretend money');
  await first.app.click('Trust this mint');
  await first.app.click('Receive', first.app.dialog);
  await first.app.close('Done');
  await first.app.switchTo('Wallet 1');
  await first.app.balanceIs(9);
  await first.app.page.close();
  await first.demo.stop();

  const { url, mint, openMint, provider, api } = first.demo;
  const { demo, app } = await run({
    page: portOf(url),
    mint: mint.port,
    openMint: openMint.port,
    provider: portOf(provider.url),
    api: portOf(api.url),
  });
  assert.deepEqual([demo.url, demo.mint.url], [url, mint.url]);
  await app.balanceIs(9);
  await app.switchTo('Earlier demo wallet');
  await app.holds('Nutveil dev mint', 64);
  await app.setting('Switch wallet');
  await app.click(/^Try the demo/);
  await app.holds('Members’ mint', 0);
  await app.logInForGift(demo.provider);
  assert.equal(await app.panel('Activity').getByRole('listitem').count(), 2);
});
