// Steps that the tests of authentication share. A `host` comes from useNode or useChrome.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { devMint, logIn, protectedMint } from './scenes.js';

export const PROFILES = ['spec', 'nutshell', 'nutshell-legacy', 'cdk', 'nutmix'];
export const BAT_MINT = '/v1/auth/blind/mint';
export const AUTH_KEYS = '/v1/auth/blind/keys';
export const QUOTE = '/v1/mint/quote/bolt11';
export const QUOTE_REQUEST = { method: 'POST', body: JSON.stringify({ amount: 1, unit: 'sat' }) };

/** Small pools, and no top-up that the test did not cause. */
export const QUIET = { poolSize: 5, refillDelay: false };

/** A protected mint, and a MintAuth that has not logged in. */
export async function loggedOut(t, host, mintOptions, authOptions) {
  const { mint, provider } = await protectedMint(t, mintOptions);
  const profile = await host.profile(t);
  const auth = await profile.auth({ mint: mint.url, ...QUIET, ...authOptions });
  return { mint, provider, profile, auth };
}

export async function loggedIn(...setup) {
  const scene = await loggedOut(...setup);
  await logIn(scene.auth, scene.provider);
  return scene;
}

/** Gives it a login whose CAT is due for a refresh. */
export async function logInExpired(auth, provider) {
  const { access_token: accessToken, refresh_token: refreshToken } = await provider.issueTokens();
  await auth.setTokens({ accessToken, refreshToken, expiresIn: 0 });
}

/** A mint that gives BATs to anyone. */
export async function withoutLogin(t, host, mintOptions, authOptions) {
  const mint = await devMint(t, { blindAuth: true, ...mintOptions });
  const profile = await host.profile(t);
  return { mint, profile, auth: await profile.auth({ mint: mint.url, ...QUIET, ...authOptions }) };
}

/** Runs `work(auth, argument)` in the page of a MintAuth or Wallet. It may use nothing from outside itself. */
async function inPage(owner, work, argument) {
  const { page } = owner;
  if (page.load) return work(owner.auth ?? owner, argument);
  return (await page.evaluateHandle(() => globalThis.auth ?? wallet.auth)).evaluate(work, argument);
}

/** Calls auth.fetch, or another `method` like it, and brings its Response or its error out of the page. */
export async function fetchIn(owner, target, init, method = 'fetch') {
  const { error, ...reply } = await inPage(
    owner,
    async (auth, [name, ...args]) => {
      try {
        const response = await auth[name](...args);
        return { status: response.status, text: await response.text() };
      } catch (error) {
        return { error: { ...error, name: error.name, message: error.message } };
      }
    },
    [method, target, init],
  );
  if (error) throw Object.assign(new Error(error.message), error);
  return reply;
}

/** One request that needs a BAT, and must succeed. */
export async function askQuote(auth) {
  const { status, text } = await fetchIn(auth, QUOTE, QUOTE_REQUEST);
  assert.equal(status, 200, text);
}

/** Many such requests at once. */
export async function askQuotes(owner, count) {
  const statuses = await inPage(
    owner,
    (auth, [length, ...args]) =>
      Promise.all(Array.from({ length }, async () => (await auth.fetch(...args)).status)),
    [count, QUOTE, QUOTE_REQUEST],
  );
  assert.deepEqual(statuses, Array(count).fill(200));
}

/** Starts collecting an event's values, and returns a function that reads them. Errors come as their codes. */
export async function listenTo(owner, event) {
  const list = randomUUID();
  await inPage(
    owner,
    (auth, [name, key]) => {
      globalThis[key] = [];
      auth.on(name, (value) => globalThis[key].push(value.code ?? value));
    },
    [event, list],
  );
  return () => inPage(owner, (_auth, key) => [...globalThis[key]], list);
}

export const batsSeen = async (mint) =>
  (await mint.log()).flatMap(({ headers }) => headers['blind-auth'] ?? []);
export const decodeBat = (bat) => JSON.parse(Buffer.from(bat.slice('authA'.length), 'base64url'));
export const refreshes = (provider) =>
  provider.requests.filter((entry) => entry.grant_type === 'refresh_token');

export function assertDistinct(values) {
  assert.equal(new Set(values).size, values.length);
}

/** Changes the provider's real reply on one path. */
export function alterReply(provider, path, change) {
  provider.intercept(async (ctx, next) => {
    await next();
    if (ctx.path === path) ctx.body = { ...ctx.body, ...change };
  });
}

/** Holds the provider's token replies, once they are made, until `release`. */
export function holdTokenReply(provider) {
  const gate = {};
  const released = new Promise((resolve) => Object.assign(gate, { release: resolve }));
  gate.held = new Promise((resolve) => {
    provider.intercept(async (ctx, next) => {
      await next();
      if (ctx.path !== '/token') return;
      resolve(ctx.body);
      await released;
    });
  });
  return gate;
}

/** In Chrome, makes an open page's waits of a second or more `factor` times shorter, and returns a reader of their lengths. */
export async function hurry({ page }, factor = 50) {
  const waits = await page.evaluateHandle((divisor) => {
    const asked = [];
    const real = setTimeout;
    globalThis.setTimeout = (work, ms) => {
      // A wait only resolves a promise. Timeouts, which must not strike, run code of their own.
      const isWait = ms >= 1000 && `${work}`.includes('[native code]');
      if (isWait) asked.push(ms);
      return real(work, isWait ? ms / divisor : ms);
    };
    return asked;
  }, factor);
  return () => waits.jsonValue();
}
