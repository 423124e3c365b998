import assert from 'node:assert/strict';
import { test } from 'node:test';
import { demo } from '../stage.js';

test('the wallet warns of timing after a login, and asks before it follows new rules', async (t) => {
  const app = await demo.user(t);
  await app.sees(/guess from the timing that this is you.*wait until \d/);

  t.after(() => demo.mint.configure({ clearRoutes: ['POST /v1/auth/blind/mint'] }));
  const quote = '/v1/mint/quote/bolt11';
  const named = async () =>
    (await demo.mint.log()).filter(({ path, headers }) => path === quote && headers['clear-auth']).length;
  await demo.mint.configure({ clearRoutes: ['POST /v1/auth/blind/mint', `POST ${quote}`] });
  await app.click('Top up');
  await app.type('Amount in sats', '5');
  await app.click('Create invoice');
  await app.problem('changed its rules');
  await app.close();
  const rules = app.panel('New rules');
  await app.sees(/Identified\s*topping up/, rules);
  assert.equal(await named(), 0);

  await app.click('Accept the new rules');
  await rules.waitFor({ state: 'hidden' });
  await app.topUp('50');
  assert.equal(await named(), 1);

  await demo.mint.configure({ clearRoutes: ['POST /v1/auth/blind/mint', 'POST /v1/melt/bolt11'] });
  await app.page.reload();
  await app.click('Accept the new rules');
  await app.paste(await demo.mint.invoice(5));
  await app.sees('This carries your login', app.dialog);
});
