import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'esbuild';
import { useChrome } from '../../support/browser.js';
import { tokenFrom } from '../../support/money.js';
import { root } from '../../support/process.js';
import { REACTS } from '../../support/react.js';
import { devMint, devMints, eventually, logIn, protectedMint } from '../../support/scenes.js';

const sharedChunks = {
  name: 'shared-chunks',
  setup(builder) {
    builder.onResolve({ filter: /^nutveil$/ }, ({ path }) => ({ path, external: true }));
    builder.onResolve({ filter: /^\.\/chunk-/ }, ({ path }) => ({
      path: join('/dist', path),
      external: true,
    }));
  },
};

async function bundleStage([version, alias]) {
  const { outputFiles } = await build({
    entryPoints: ['tests/browser/react/stage.js'],
    absWorkingDir: root,
    alias,
    plugins: [sharedChunks],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return [`/stage-${version}.js`, outputFiles[0].text];
}

const chrome = useChrome(async () =>
  Object.fromEntries(await Promise.all(Object.entries(REACTS).map(bundleStage))),
);

for (const version of Object.keys(REACTS)) {
  /** A tab with the globals of stage.js. `shows` waits until `step` gives the expected value there. */
  async function stage(t) {
    const profile = await chrome.profile(t);
    const page = await profile.tab();
    const warnings = [];
    page.on('console', (line) => ['error', 'warning'].includes(line.type()) && warnings.push(line.text()));
    await page.evaluate((script) => import(script).then(() => {}), `/stage-${version}.js`);
    assert.equal(await page.evaluate(() => globalThis.version.split('.')[0]), version);
    const run = (step, argument) => page.evaluate(step, argument);
    const shows = (step, expected) =>
      eventually(async () => assert.deepEqual(await run(step), expected), 30_000);
    return { profile, page, run, shows, warnings };
  }

  describe(`React ${version}`, () => {
    test('a provider opens one wallet, whatever is rendered again, and closes it once', async (t) => {
      const { run, warnings } = await stage(t);
      const facts = await run(async () => {
        const wallets = [];
        const render = (key) => {
          const open = async () => wallets[wallets.push(scriptedWallet()) - 1];
          return show({ wallet: useWallet }, { key, open });
        };
        const closes = () => wallets.map((wallet) => wallet.closes);
        for (let i = 0; i < 3; i++) await render('first');
        const first = {
          mounts: mounts.wallet,
          states: seen.wallet.map(({ status }) => status),
          closes: closes(),
        };
        await render('second');
        const second = { closes: closes(), inUse: wallets.indexOf(last('wallet').wallet) };
        await show({});
        return { first, second, closes: closes() };
      });
      assert.deepEqual(facts, {
        first: { mounts: 2, states: ['opening', 'open'], closes: [0] },
        second: { closes: [1, 0], inUse: 1 },
        closes: [1, 1],
      });
      assert.deepEqual(warnings, []);
    });

    test('an open that was overtaken is closed or ignored, and reopen calls the latest open', async (t) => {
      const { run } = await stage(t);
      const facts = await run(async () => {
        const opens = [];
        const openAs = (name) => (secrets) =>
          new Promise((resolve, reject) => opens.push({ name, secrets, resolve, reject }));
        const wallets = [scriptedWallet(), scriptedWallet(), scriptedWallet()];
        await show({ wallet: useWallet }, { open: openAs('old') });
        await show({ wallet: useWallet }, { open: openAs('new') });
        last('wallet').reopen({ password: 'a' });
        last('wallet').reopen();
        opens[2].resolve(wallets[1]);
        await settle();
        opens[1].reject(new NutveilError('wrong-password', ''));
        opens[0].resolve(wallets[0]);
        await settle();
        const inUse = wallets.indexOf(last('wallet').wallet);
        last('wallet').reopen();
        await show({});
        opens[3].resolve(wallets[2]);
        await settle();
        return {
          inUse,
          calls: opens.map(({ name, secrets }) => [name, secrets]),
          closes: wallets.map((w) => w.closes),
        };
      });
      assert.deepEqual(facts, {
        inUse: 1,
        calls: [
          ['old', {}],
          ['new', { password: 'a' }],
          ['new', {}],
          ['new', {}],
        ],
        closes: [1, 1, 1],
      });
    });

    test("a reopen in a child's effect calls the open of the same render", async (t) => {
      const { run } = await stage(t);
      const opened = await run(async () => {
        const mints = [];
        for (const mint of ['first', 'second']) {
          const use = () => {
            const { reopen } = useWallet();
            useEffect(() => reopen(), [reopen, mint]);
          };
          await show({ use }, { open: async () => mints.push(mint) && scriptedWallet() });
        }
        return mints.at(-1);
      });
      assert.equal(opened, 'second');
    });

    test("misuse, and an error of the app's own open, reach the app", async (t) => {
      const { run } = await stage(t);
      const messages = await run(async () => {
        // React 18 also throws at the window what a boundary has caught.
        addEventListener('error', (event) => event.preventDefault());
        const open = async () => scriptedWallet();
        await show({ wallet: useWallet });
        await show({ wallet: () => useWallet(Wallet) }, { open });
        await show({ balance: () => useBalance(useWallet()) }, { open });
        await show({ auth: () => useAuth({ addMint() {} }) });
        await show({}, { open: () => Promise.reject(new TypeError('The chunk did not load.')) });
        await show({ wallet: useWallet }, { open: async () => {} });
        return [...caught, last('wallet').error].map(({ code, message }) => `${code}: ${message}`);
      });
      assert.deepEqual(messages, [
        'invalid-argument: useWallet needs a WalletProvider above it.',
        'invalid-argument: The WalletProvider has opened another kind of wallet than useWallet was given.',
        "invalid-argument: A hook's first argument must be an open wallet, or undefined while there is none.",
        "invalid-argument: With a MultiMintWallet, useAuth also takes a mint's URL.",
        'undefined: The chunk did not load.',
        'invalid-argument: open must be a function that gives a Wallet or a MultiMintWallet.',
      ]);
    });

    test('a reading is shared, read once at a time, stable, and ends with its last component', async (t) => {
      const { run, warnings } = await stage(t);
      const facts = await run(async () => {
        const [wallet, other] = [scriptedWallet(), scriptedWallet()];
        const use = () => useBalance(wallet);
        await show({ a: use, b: use });
        for (let i = 0; i < 3; i++) await wallet.emit('balance');
        const readsAtOnce = wallet.reads.length;
        await wallet.answer({ available: 1n });
        await wallet.answer({ available: 2n });
        const reads = wallet.reads.length;
        for (const result of [
          { available: 2n },
          new NutveilError('storage-damaged', ''),
          { available: 2n },
        ]) {
          await wallet.emit('operation');
          await wallet.answer(result);
        }
        const isShared = last('a') === last('b');
        await show({ c: use });
        await wallet.emit('balance');
        await show({ c: () => useBalance(other) });
        await other.answer({ available: 7n });
        await wallet.answer({ available: 3n });
        await show({});
        const told = (name) => seen[name].map(({ data, error }) => [data?.available, error?.code]);
        const balances = new Set(seen.a.map(({ data }) => data)).size - 1;
        const listeners = wallet.listeners.size + other.listeners.size;
        return { readsAtOnce, reads, isShared, a: told('a'), c: told('c'), balances, listeners };
      });
      const none = undefined;
      assert.deepEqual(facts, {
        readsAtOnce: 1,
        reads: 2,
        isShared: true,
        a: [
          [none, none],
          [1n, none],
          [2n, none],
          [2n, 'storage-damaged'],
          [2n, none],
        ],
        c: [
          [2n, none],
          [none, none],
          [7n, none],
        ],
        balances: 2,
        listeners: 0,
      });
      assert.deepEqual(warnings, []);
    });

    test('a history keeps its unchanged entries, and its list while the limit changes', async (t) => {
      const { run, warnings } = await stage(t);
      const facts = await run(async () => {
        const wallet = scriptedWallet();
        const render = (options) => show({ history: () => useHistory(wallet, { ...options }) });
        const list = (...ids) => ids.map((id) => ({ id, error: { code: 'timeout' } }));
        await render({ limit: 2 });
        await wallet.answer(list('b', 'a'));
        await render({ limit: 2 });
        await wallet.emit('operation');
        await wallet.answer(list('c', 'b'));
        const isKept = seen.history[1].data[0] === last('history').data[1];
        await render({ limit: 3 });
        await wallet.answer(list('c', 'b', 'a'));
        const isStillKept = seen.history[1].data[0] === last('history').data[1];
        await render({ limit: 4 });
        await wallet.answer(list('c', 'b', 'a'));
        await render({ limit: 5 });
        await wallet.answer(new NutveilError('storage-damaged', ''));
        const failure = last('history').error.code;
        await render({ limit: 3, before: 'a' });
        const lists = seen.history.map(({ data }) => data?.map(({ id }) => id).join(''));
        return {
          isKept,
          isStillKept,
          failure,
          lists,
          limits: wallet.reads.map(({ options }) => options.limit),
        };
      });
      assert.deepEqual(facts, {
        isKept: true,
        isStillKept: true,
        failure: 'storage-damaged',
        lists: [undefined, 'ba', 'cb', 'cba', 'cba', undefined],
        limits: [2, 2, 3, 4, 5, 3],
      });
      assert.deepEqual(warnings, []);
    });

    test('a Wallet: its password, the work of another tab, one operation, and its end', async (t) => {
      const [mint, { profile, run, shows, warnings }] = await Promise.all([devMint(t), stage(t)]);
      const options = { mint: mint.url, background: false };
      const other = await profile.wallet({ ...options, password: 'right' });
      await run((given) => {
        const use = (hook) => () => hook(useWallet(Wallet).wallet);
        globalThis.render = (id, watch) =>
          show(
            {
              wallet: useWallet,
              balance: use(useBalance),
              history: use(useHistory),
              auth: use((wallet) => useAuth(wallet?.auth)),
              operation: use((wallet) => useOperation(wallet, id, { watch })),
            },
            { open: (secrets) => Wallet.open({ ...given, ...secrets }) },
          );
        return render();
      }, options);
      const opening = () => last('wallet').error?.code ?? last('wallet').status;
      await shows(opening, 'password-required');
      await run(() => last('wallet').reopen({ password: 'wrong' }));
      await shows(opening, 'wrong-password');
      await run(() => last('wallet').reopen({ password: 'right' }));
      await shows(() => last('balance').data, { available: 0n, pending: 0n });
      await shows(() => last('auth').data?.status, 'not-required');

      const quote = await other.createMintQuote(16);
      await other.receive(await tokenFrom(mint, 5));
      await shows(() => last('balance').data.available, 5n);
      await shows(() => last('history').data.map(({ kind }) => kind), ['receive', 'mint']);

      const operation = () => [last('operation').data?.state, last('operation').error?.code];
      await run(() => render('none such'));
      await shows(operation, [undefined, 'not-found']);
      await mint.clearLog();
      await run((id) => render(id, false), quote.operationId);
      await shows(operation, ['pending', undefined]);
      assert.deepEqual(await mint.log(), []);

      await mint.fault({ kind: 'html', path: '/v1/mint/quote', times: Infinity });
      await run((id) => render(id, true), quote.operationId);
      await shows(operation, ['pending', 'invalid-reply']);
      await mint.clearFaults();
      await mint.pay(quote.id);
      await run((id) => render(id, false).then(() => render(id, true)), quote.operationId);
      await shows(operation, ['done', undefined]);
      await shows(() => last('balance').data.available, 21n);

      // A tab that sleeps through a change of the password does not get the new key.
      await run(() => {
        globalThis.post = BroadcastChannel.prototype.postMessage;
        BroadcastChannel.prototype.postMessage = () => {};
      });
      await other.changePassword('next');
      await shows(opening, 'password-required');
      await run(() => {
        BroadcastChannel.prototype.postMessage = post;
        last('wallet').reopen({ password: 'next' });
      });
      await shows(() => last('balance').data?.available, 21n);

      await run(() => {
        globalThis.kept = last('wallet').wallet.auth;
        return last('wallet').wallet.close();
      });
      await shows(opening, 'closed');
      assert.equal(await run(() => last('balance').data), undefined);
      await run(() => show({ kept: () => useAuth(kept) }));
      await shows(() => last('kept').error?.code, 'closed');
      assert.deepEqual(warnings, []);
    });

    test('a MultiMintWallet without a provider: its mints, a login, and a transfer', async (t) => {
      const [[from, to], { mint: gated, provider }, { profile, run, shows, warnings }] = await Promise.all([
        devMints(t, [{}, {}]),
        protectedMint(t),
        stage(t),
      ]);
      const other = await profile.multi({ background: false });
      await run(async (url) => {
        globalThis.all = await MultiMintWallet.open({ background: false });
        globalThis.render = (id) =>
          show({
            balance: () => useBalance(all),
            history: () => useHistory(all),
            auth: () => useAuth(all, `${url}/`),
            operation: () => useOperation(all, id, { watch: true }),
          });
        await render();
      }, gated.url);
      const auth = () => last('auth').error?.code ?? last('auth').data?.status;
      await shows(auth, 'unknown-mint');
      const urls = [from, to, gated].map(({ url }) => url);
      await other.page.evaluate(async (all) => {
        for (const url of all) await multi.addMint(url);
      }, urls);
      await other.receive(await tokenFrom(from, 64));
      await shows(() => last('balance').data.sat?.available, 64n);
      await shows(() => last('history').data.map(({ mint }) => mint), [from.url]);
      await shows(auth, 'login-required');
      await logIn(await profile.auth({ mint: gated.url }), provider);
      await shows(auth, 'ready');

      await to.fault({ kind: 'html', method: 'GET', path: '/v1/mint/quote', times: Infinity });
      await other.transfer({ from: from.url, to: to.url, amount: 10 }).catch(() => {});
      const [{ id, kind, state }] = await other.history({ limit: 1 });
      assert.deepEqual([kind, state], ['transfer', 'pending']);
      await to.clearFaults();
      await run((given) => render(given), id);
      await shows(() => last('operation').data?.state, 'done');

      // A mint's wallet that the app has closed opens again on its next use.
      await run(async (url) => {
        await (await all.wallet(url)).close();
        globalThis.reopened = await all.wallet(url);
      }, gated.url);
      await shows(() => last('auth').data.auth === reopened.auth, true);

      await run(() => all.close());
      await shows(() => [last('balance').error?.code, last('history').data.length], ['closed', 2]);
      assert.deepEqual(warnings, []);
    });
  });
}
