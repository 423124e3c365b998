// Quotes and keysets that expire on real mints, in real time.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { useChrome } from '../support/browser.js';
import { MELT, quoteFor, SWAP } from '../support/mishaps.js';
import { eventually, refused } from '../support/scenes.js';
import { balance } from '../support/wallet-setup.js';
import { askAs, plant } from './support/direct.js';
import { abortHeld } from './support/in-flight.js';
import { fund, onEachMint } from './support/stage.js';
import { recordPosts } from './support/traffic.js';

const chrome = useChrome();

const QUOTE_SECONDS = 10;
const KEYSET_SECONDS = 45;

/** Nutshell 0.17 has no setting for the life of a quote. */
const shortQuotes = (name) =>
  ({
    nutshell: { feePpk: 0, settings: { MELT_QUOTE_TTL: QUOTE_SECONDS } },
    cdk: { feePpk: 0, settings: { 'info.quote_ttl': { mint_ttl: 600, melt_ttl: QUOTE_SECONDS } } },
  })[name];

const until = (time) => sleep(Math.max(time + 1500 - Date.now(), 0));

function define(stage) {
  test('F5: no payment starts after its quote has lapsed, though the mint would pay it', async (t) => {
    let wallet = await stage.wallet(t);
    await plant(wallet, [512, 1024]);
    await wallet.restore({ gap: 20 });
    const late = await abortHeld(wallet, MELT, 'melt', (await quoteFor(wallet, stage.mint, 400)).id);

    const quote = await quoteFor(wallet, stage.mint, 10);
    const melts = recordPosts(wallet.page, MELT);
    const swap = await abortHeld(wallet, SWAP, 'melt', quote.id);
    assert.equal((await swap.land()).status, 200);
    await until(quote.expiresAt);
    wallet = await wallet.reload();
    const { state, error } = (await wallet.resume({ id: swap.id }))[0];
    assert.deepEqual([state, error?.code, melts], ['failed', 'quote-expired', []]);
    assert.equal((await askAs(wallet, `/v1/melt/quote/bolt11/${quote.id}`)).state, 'UNPAID');
    assert.deepEqual(await wallet.balance(), balance(1024, 512));
    assert.equal((await late.land()).state, 'PAID');
  });

  if (stage.name !== 'cdk') return;

  test('F2: ecash leaves an expiring keyset in time, and what has expired is shown apart', async (t) => {
    const [open, resumed, absent] = [await stage.wallet(t), await stage.wallet(t), await stage.wallet(t)];
    const finalExpiry = Math.floor(Date.now() / 1000) + KEYSET_SECONDS;
    await stage.mint.rotateKeyset(0, finalExpiry);
    await Promise.all([open, resumed, absent].map((wallet) => fund(wallet, 1000)));
    await stage.mint.rotateKeyset();
    const reopened = await open.reload({ background: true });
    await resumed.resume();
    await eventually(async () => assert.equal((await reopened.history())[0].renewed, 1000n));
    await until(finalExpiry * 1000);

    await absent.resume();
    assert.deepEqual(await absent.balance(), { ...balance(0), expired: 1000n });
    await refused(absent.send(8), 'insufficient-funds');
    for (const wallet of [reopened, resumed]) await absent.receive((await wallet.send(1000)).token);
    assert.deepEqual(await absent.balance(), { ...balance(2000), expired: 1000n });
  });
}

onEachMint(chrome, define, shortQuotes);
