// From the first import to 100 verified BATs, each time in a new browser context, which has nothing cached.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkBats } from '../fixtures.js';
import { call } from '../rig.js';
import { raceCold } from '../rounds.js';
import { AUTH_MANAGER, VERIFYING_ONCE } from './top-up.js';

const ROUNDS = 3;
const MEGABITS = 10;
/** A new page's process is still starting when the page has loaded. */
const SETTLE_MS = 200;
const NUTVEIL = {
  name: 'Nutveil',
  module: 'top-up-nutveil',
  assets: ['/dist/core.wasm', '/dist/nutveil-worker.js'],
};

/** Times a module from its import on. Also returns the files that the host sent meanwhile. */
async function start(page, host, module, access) {
  await page.evaluate(() => import('/top-ups.js'));
  await sleep(SETTLE_MS);
  host.served.length = 0;
  const timed = await call(page, 'top-ups', 'cold', module, access);
  await page.context().close();
  return { ...timed, files: [...host.served] };
}

async function overLoopback(rig) {
  const { mint, access } = await rig.protectedMint();
  const host = await rig.host();
  const contenders = [NUTVEIL, AUTH_MANAGER, VERIFYING_ONCE].map(({ name, module }) => ({
    name,
    run: async () => start(await rig.freshPage(host.url), host, module, access),
  }));
  const results = await raceCold(contenders, { rounds: ROUNDS, check: (bats) => checkBats(mint, bats) });
  return { work: 'Cold: from `import()` to 100 BATs, over loopback', results, target: 1 };
}

async function behindSlowLink(rig) {
  const { mint, access } = await rig.protectedMint();
  const [host, link] = [await rig.host(), rig.link(MEGABITS)];
  const [site, distant] = [await link.to(host.url), { ...access, mint: await link.to(mint.url) }];
  return { mint, host, link, site, distant };
}

async function throttled(rig) {
  const { mint, host, link, site, distant } = await behindSlowLink(rig);
  const kilobytes = [];
  const contenders = [NUTVEIL, AUTH_MANAGER, VERIFYING_ONCE].map(({ name, module, assets = [] }, i) => ({
    name,
    async run() {
      const page = await rig.freshPage(site);
      const before = link.downloaded();
      const { files, ...timed } = await start(page, host, module, distant);
      const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
      for (const asset of [`/${module}.js`, ...assets]) {
        assert.ok(
          files.some(({ path, status }) => path === asset && status === 200),
          `${asset} was not downloaded.`,
        );
      }
      assert.ok(link.downloaded() - before >= bytes, `${name} got round the link.`);
      assert.ok(timed.ms >= link.leastMs(bytes), `${name} was faster than the link.`);
      kilobytes[i] = Math.round(bytes / 1000).toLocaleString('en-US');
      return timed;
    },
  }));
  const results = await raceCold(contenders, { rounds: ROUNDS, check: (bats) => checkBats(mint, bats) });
  return {
    work: `Cold at ${MEGABITS} Mbit/s, with ${kilobytes[0]} KB of code against ${kilobytes[1]} KB`,
    results,
  };
}

async function afterRedirect(rig) {
  const { mint, host, site, distant } = await behindSlowLink(rig);
  const libraries = [
    { name: 'Nutveil', module: 'login-nutveil' },
    { name: AUTH_MANAGER.name, module: 'login-cashu-ts' },
  ];
  const contenders = libraries.map(({ name, module }) => ({
    name,
    async run() {
      const page = await rig.freshPage(site);
      await call(page, module, 'leave', distant.mint);
      await rig.provider.submitLogin(page);
      await page.waitForURL((url) => url.searchParams.has('code'));
      const { files, ...timed } = await start(page, host, module, { mint: distant.mint });
      assert.deepEqual(files, [], `${name} downloaded code again.`);
      return timed;
    },
  }));
  const results = await raceCold(contenders, { rounds: ROUNDS, check: (bats) => checkBats(mint, bats) });
  return {
    work: `Back from the login redirect at ${MEGABITS} Mbit/s: from \`import()\` to 100 BATs`,
    results,
  };
}

export const cold = {
  'cold-loopback': overLoopback,
  'cold-throttled': throttled,
  'cold-redirect': afterRedirect,
};
