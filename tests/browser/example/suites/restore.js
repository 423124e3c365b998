import assert from 'node:assert/strict';
import { test } from 'node:test';
import { demo } from '../stage.js';

test('another phrase is restored beside the wallet, even after a cancel, and both are kept', async (t) => {
  const lost = await demo.user(t, '300');
  const lostPhrase = await lost.backUp();
  await lost.page.close();
  const app = await demo.user(t, '40');
  const ownPhrase = await app.backUp();

  await app.restore(lostPhrase.replace(/^\w+/, 'nonsuchword'));
  await app.problem(/word 1\b/i);
  await app.close();
  await app.balanceIs(40);

  const search = await demo.mint.fault({ path: '/v1/restore', kind: 'hold', skip: 1 });
  await app.restore(lostPhrase.toUpperCase().replaceAll(' ', ',\n'));
  await search.held();
  await app.sees('300 sat found so far');
  const fraction = await app.page.getByRole('progressbar').evaluate((bar) => bar.value);
  assert.ok(fraction > 0 && fraction < 1, `${fraction}`);
  await app.close('Cancel');
  await demo.mint.clearFaults();

  await app.logIn(demo.provider);
  await app.click('Continue restore');
  await app.close('Done');
  await app.button('Continue restore').waitFor({ state: 'hidden' });
  await app.balanceIs(300);
  assert.equal(await app.backUp(), lostPhrase);

  await app.switchTo('Demo wallet');
  await app.balanceIs(40);
  assert.equal(await app.backUp(), ownPhrase);

  // A phrase that is here already finds its wallet, and makes no third.
  await app.restore(lostPhrase);
  await app.sees('No more ecash found');
  await app.close('Done');
  await app.sees('Demo wallet 2', app.page.getByRole('banner'));
  await app.balanceIs(300);
});
