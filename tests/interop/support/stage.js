// A real mint with auth and fees on, and wallets for it in Chrome.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { startProvider } from '../../provider/provider.js';
import { addMintIn } from '../../support/browser.js';
import { eventually, logIn } from '../../support/scenes.js';
import { selectedMints, startMint } from '../peers/index.js';

// Not the option `skip`: in a file where nothing runs, Node never closes the browser.
const skipVisibly = (title, reason) => test(title, (t) => t.skip(reason));

/** Defines a suite that only cdk can play. */
export function onCdk(title, define) {
  if (selectedMints().includes('cdk')) describe(title, define);
  else skipVisibly(title, 'only cdk plays the suite: `make interop` runs it');
}

/**
 * Defines a suite for each selected mint. `stage.mint` and `stage.provider` are there once its tests run.
 * `optionsFor(name)` gives options of `startMint`, or nothing for a mint that cannot play the suite.
 */
export function onEachMint(chrome, define, optionsFor = () => ({})) {
  for (const name of selectedMints()) {
    if (!optionsFor(name)) {
      skipVisibly(name, 'this mint cannot play the suite');
      continue;
    }
    describe(name, () => {
      define(...useStages(chrome, [name], optionsFor));
    });
  }
}

/** Within a suite: starts these mints at once, each with a provider of its own. */
export function useStages(chrome, names, optionsFor = () => ({})) {
  const stages = names.map((name) => createStage(chrome, name));
  async function start(stage) {
    const { name } = stage;
    stage.provider = await startProvider();
    stage.mint = await startMint(name, { provider: stage.provider, feePpk: 100, ...optionsFor(name) });
  }
  before(() => Promise.all(stages.map(start)));
  after(() => Promise.all(stages.flatMap(({ mint, provider }) => [mint?.stop(), provider?.stop()])));
  return stages;
}

/** Options of a wallet that does nothing unasked, so that its BATs can be counted. */
export const QUIET = { background: false, auth: { poolSize: 30, refillDelay: false } };

function createStage(chrome, name) {
  async function fillPool(auth) {
    await logIn(auth, stage.provider);
    await auth.bats.topUp();
  }

  const stage = {
    name,

    /** A logged-in MintAuth on a device of its own. */
    async auth(t, options) {
      const profile = await chrome.profile(t);
      const auth = await profile.auth({ mint: stage.mint.url, refillDelay: false, ...options });
      await fillPool(auth);
      return auth;
    },

    /** A logged-in wallet on a device of its own. */
    async wallet(t, { funds, ...options } = {}) {
      const profile = await chrome.profile(t);
      const wallet = await profile.wallet({ mint: stage.mint.url, ...QUIET, ...options });
      await fillPool(wallet.auth);
      if (funds) await fund(wallet, funds);
      return wallet;
    },

    /** Adds the mint to a MultiMintWallet, and gives its Wallet, logged in. */
    async join(multi, { funds } = {}) {
      const wallet = await addMintIn(multi, stage.mint.url);
      await fillPool(wallet.auth);
      if (funds) await fund(wallet, funds);
      return wallet;
    },

    /** Another device with the same mnemonic. */
    twin: async (t, wallet) => stage.wallet(t, { mnemonic: await wallet.exportMnemonic() }),

    /** Requires this balance in the wallet, and at the mint, as a restore on a new device finds it. */
    async assertHolds(t, wallet, available) {
      const balance = { available, pending: 0n };
      assert.deepEqual(await wallet.balance(), balance);
      assert.deepEqual(await (await stage.twin(t, wallet)).restore({ gap: 100 }), balance);
    },
  };
  return stage;
}

export async function fund(wallet, amount) {
  return wallet.mint((await wallet.createMintQuote(amount)).id);
}

/** Waits until the fake Lightning backend has paid a new quote, so that minting it takes one look. */
export async function paidQuote(wallet, amount) {
  const quote = await wallet.createMintQuote(amount);
  const stateOf = async (id) =>
    (await (await globalThis.wallet.auth.fetch(`/v1/mint/quote/bolt11/${id}`)).json()).state;
  await eventually(async () => assert.equal(await wallet.page.evaluate(stateOf, quote.id), 'PAID'));
  return quote;
}

/** Returns the result of `work`, which may take at most `most` BATs from the pool. */
export async function costing(t, wallet, most, work) {
  const before = await wallet.auth.bats.count();
  const result = await work();
  const cost = before - (await wallet.auth.bats.count());
  t.diagnostic(`BATs used: ${cost}`);
  assert.ok(cost >= 0 && cost <= most, `it took ${cost} BATs, and may take ${most}`);
  return result;
}

/** Sends `amount` to `receiver` until the sender's proofs no longer match it exactly. Returns the sum sent. */
export async function useUpChange(sender, receiver, amount) {
  let sum = 0n;
  while ((await sender.previewSend(amount)).offline) {
    const sent = await sender.send(amount);
    await receiver.receive(sent.token);
    sum += sent.amount;
  }
  return sum;
}
