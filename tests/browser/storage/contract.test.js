import { readFile } from 'node:fs/promises';
import { test } from 'node:test';
import { useChrome } from '../../support/browser.js';
import { storeContract } from '../../support/store-contract.js';

const chrome = useChrome(async () => ({
  '/contract.js': await readFile(new URL('../../support/store-contract.js', import.meta.url)),
}));

for (const kind of ['IndexedDbStore', 'MemoryStore']) {
  test(`${kind} keeps the store contract`, async (t) => {
    const page = await (await chrome.profile(t)).tab();
    for (const name of Object.keys(storeContract)) {
      await t.test(name, () =>
        page.evaluate(
          async ([kind, name]) => {
            const [{ storeContract }, nutveil] = await Promise.all([
              import('/contract.js'),
              import('nutveil'),
            ]);
            const store = new nutveil[kind](name);
            await storeContract[name](store, kind === 'MemoryStore' ? store : new nutveil[kind](name));
          },
          [kind, name],
        ),
      );
    }
  });
}
