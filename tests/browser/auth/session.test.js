// Real tabs take turns to refresh a login.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  askQuote,
  askQuotes,
  assertDistinct,
  holdTokenReply,
  loggedOut,
  logInExpired,
  QUOTE,
  refreshes,
} from '../../support/auth-steps.js';
import { useChrome } from '../../support/browser.js';
import { refused } from '../../support/scenes.js';

const chrome = useChrome();

const CAT_ONLY = { blindAuth: false, clearRoutes: [`POST ${QUOTE}`] };

test('A1: twenty calls in three tabs share one refresh, and no refresh token is used twice', async (t) => {
  const { auth, mint, profile, provider } = await loggedOut(t, chrome, CAT_ONLY);
  const tabs = [auth, await profile.auth(auth.options), await profile.auth(auth.options)];
  const twentyCalls = () => Promise.all(tabs.map((tab, i) => askQuotes(tab, i ? 7 : 6)));
  await logInExpired(auth, provider);
  await twentyCalls();
  assert.equal(refreshes(provider).length, 1);

  // This time only the mint knows that it has expired.
  await mint.expireCats();
  await twentyCalls();
  assert.deepEqual(
    refreshes(provider).map(({ status }) => status),
    [200, 200],
  );
  assertDistinct(refreshes(provider).map((entry) => entry.refresh_token));
});

test('A1: a refresh token whose reply was lost with its tab is not sent again', async (t) => {
  const { auth, profile, provider } = await loggedOut(t, chrome, CAT_ONLY);
  await logInExpired(auth, provider);
  const other = await profile.auth(auth.options);
  const reply = holdTokenReply(provider);
  askQuote(auth).catch(() => {});
  await reply.held;
  await auth.page.close();
  reply.release();
  await refused(askQuote(other), 'login-required');
  assert.equal(await other.status, 'login-required');
  assert.equal(provider.requests.length, 1);
});
