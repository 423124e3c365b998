// Operations that the release of format version 1 left under way. tests/fixtures/record-under-way.js
// made the fixtures, and their mint is brought back by telling a dev mint the same again.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { entryOf } from '../../support/mishaps.js';
import { dump, fund, MNEMONIC, sum } from '../../support/money.js';
import { useNode } from '../../support/node.js';
import { devMint } from '../../support/scenes.js';
import { balance } from '../../support/wallet-setup.js';

const node = useNode();

const post = (mint, { path, body }) =>
  fetch(mint.url + path, { method: 'POST', body, headers: { 'Content-Type': 'application/json' } });

async function replay(mint, calls) {
  for (const call of calls) {
    if (call.control) {
      await mint[call.control](...call.args);
      continue;
    }
    const reply = await post(mint, call);
    const { quote, detail } = await reply.json();
    assert.equal(reply.status, 200, detail);
    if (call.quote) await mint.renameQuote(quote, call.quote, call.invoice);
  }
}

async function asLeft(t, fixture, name) {
  const scene = fixture.scenes[name];
  const [mint, profile] = await Promise.all([devMint(t, fixture.mintOptions), node.profile(t)]);
  await replay(mint, scene.calls);
  const { fetch } = globalThis;
  globalThis.fetch = (url, init) => fetch(`${url}`.replace(`${fixture.mint}/`, `${mint.url}/`), init);
  t.after(() => Object.assign(globalThis, { fetch }));
  const store = profile.database();
  await store.commit(new Map(Object.entries(scene.records)), new Map());
  const options = { mint: fixture.mint, background: false };
  const open = () => profile.wallet({ ...options, password: fixture.password });
  const openEmpty = () => profile.wallet({ ...options, mnemonic: MNEMONIC, name: 'empty' });
  return { ...scene, mint, store, open, openEmpty };
}

const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item)));

/** A send ends with its token out; the other exceptions are by name. */
function endOf(name) {
  if (name.startsWith('send')) return ['pending', 'redemption'];
  return [name === 'melt, pending to fail' ? 'failed' : 'done', undefined];
}

for (const name of ['under-way-v1', 'under-way-v1-sealed']) {
  const fixture = JSON.parse(readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url)));

  for (const landing of ['before', 'after']) {
    test(`${name}: every operation finishes once, though requests in flight land ${landing} it resumes`, async (t) => {
      const { mint, ids, shown, inFlight, open, openEmpty } = await asLeft(t, fixture, 'operations');
      const wallet = await open();
      assert.deepEqual(plain({ balance: await wallet.balance(), history: await wallet.history() }), shown);

      const entry = (name) => shown.history.find(({ id }) => id === ids[name]);
      await mint.pay(entry('mint, unpaid').quoteId);
      await mint.pay(entry('mint, expired but watched').quoteId);
      await mint.settle(entry('melt, pending').request, 'paid');
      await mint.settle(entry('melt, pending to fail').request, 'failed');
      const land = async () => {
        for (const request of inFlight) assert.equal((await post(mint, request)).ok, landing === 'before');
      };
      if (landing === 'before') await land();
      await wallet.resume();
      if (landing === 'after') await land();

      for (const [name, id] of Object.entries(ids)) {
        const { state, waitingFor, error } = await entryOf(wallet, id);
        assert.deepEqual([state, waitingFor], endOf(name), `${name}: ${error?.message}`);
      }
      // The five tokens that were sent are still out.
      const { outstanding, melted, inputFees, lightningFees } = await mint.books('sat');
      assert.deepEqual(await wallet.balance(), balance(outstanding - 104));
      assert.deepEqual(
        [melted, sum(await wallet.history(), 'fee')],
        ['190', BigInt(inputFees) + BigInt(lightningFees)],
      );
      assert.deepEqual(await (await openEmpty()).restore({ gap: 300 }), balance(outstanding));
    });
  }

  test(`${name}: proofs found pending are settled, and a stopped restore finds what came since`, async (t) => {
    const { mint, open } = await asLeft(t, fixture, 'restore');
    const wallet = await open();
    assert.deepEqual(await wallet.balance(), balance(576, 128));
    await wallet.restore({ gap: 300 });
    assert.deepEqual(
      (await wallet.resume()).map(({ state }) => state),
      ['done'],
    );
    assert.deepEqual(await wallet.balance(), balance(5652));
    assert.equal((await mint.books('sat')).outstanding, '5652');
  });

  test(`${name}: new ecash is not put beyond the gap that failed payments left`, async (t) => {
    const { mint, open, openEmpty } = await asLeft(t, fixture, 'gap');
    await fund(await open(), mint, 50_000);
    assert.deepEqual(await (await openEmpty()).restore({ gap: 300 }), balance(181_072));
  });

  test(`${name}: an old tab's write is taken in before the upgrade, and refused after it`, async (t) => {
    const { store, records, ids, open } = await asLeft(t, fixture, 'operations');
    const keyOf = (name) => Object.keys(records).find((key) => key.endsWith(`/entry/${ids[name]}`));
    const key = keyOf('send, handed');
    // Each transaction of that release expects the format record to be as it was at its opening.
    const commit = store.commit.bind(store);
    const oldTabWrites = (value) => commit(new Map([[key, value]]), new Map([['format', records.format]]));

    const attempts = [];
    store.commit = async (changes, expected) => {
      if (!changes.has('format')) return commit(changes, expected);
      // The old tab changes an entry just before the first attempt, and changes it back.
      if (attempts.length === 0) assert.equal(await oldTabWrites(undefined), true);
      attempts.push(await commit(changes, expected));
      if (attempts.length === 1) assert.equal(await oldTabWrites(records[key]), true);
      return attempts.at(-1);
    };
    const wallet = await open();
    assert.deepEqual(attempts, [false, true]);

    const upgraded = await dump(wallet.page);
    assert.equal(await oldTabWrites(records[key]), false);
    assert.deepEqual(await dump(wallet.page), upgraded);
  });
}
