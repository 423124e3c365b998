// The Koa middleware that runs around oidc-provider.
import { text } from 'node:stream/consumers';
import { errors } from 'oidc-provider';
import { loginPage, messagePage } from './pages.js';

const loggedPaths = new Set(['/token', '/token/revocation', '/device/auth']);

export function isLoopback(address) {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  return /^https?:$/.test(protocol) && ['127.0.0.1', 'localhost', '[::1]'].includes(hostname);
}

export function loopbackCors(ctx, next) {
  const origin = ctx.get('Origin');
  if (!isLoopback(origin)) return next();
  ctx.vary('Origin');
  ctx.set('Access-Control-Allow-Origin', origin);
  ctx.set('Access-Control-Expose-Headers', 'Retry-After');
  if (ctx.method !== 'OPTIONS') return next();
  ctx.set('Access-Control-Allow-Headers', ctx.get('Access-Control-Request-Headers'));
  ctx.status = 204;
}

/** Logs a request when it arrives, so that a held one shows; the other fields follow with the reply. */
export const logRequests = (requests) => async (ctx, next) => {
  if (ctx.method !== 'POST' || !loggedPaths.has(ctx.path)) return next();
  const entry = { path: ctx.path, time: Date.now() };
  requests.push(entry);
  await next();
  // oidc-provider has not read the body if an interceptor answered in its place.
  const form = ctx.oidc?.body ?? (await readForm(ctx).catch(() => ({})));
  entry.grant_type = form.grant_type;
  entry.refresh_token = form.refresh_token ?? form.token;
  entry.status = ctx.status;
  entry.error = ctx.body?.error;
};

export const loginForm = (oidc, login) => async (ctx, next) => {
  if (!ctx.path.startsWith('/login/')) return next();
  ctx.set('Cache-Control', 'no-store');
  try {
    await oidc.interactionDetails(ctx.req, ctx.res);
  } catch (error) {
    if (!(error instanceof errors.SessionNotFound)) throw error;
    ctx.status = 400;
    ctx.body = messagePage('This login has ended', 'Return to your wallet and start again.');
    return;
  }
  if (ctx.method !== 'POST') {
    ctx.body = loginPage(login);
    return;
  }
  const result = loginResult(await readForm(ctx), login);
  if (!result) {
    ctx.body = loginPage(login, 'Wrong username or password.');
    return;
  }
  ctx.status = 303;
  ctx.redirect(await oidc.interactionResult(ctx.req, ctx.res, result));
};

function loginResult({ cancel, username, password }, login) {
  if (cancel) return { error: 'access_denied', error_description: 'The user cancelled the login.' };
  if (username === login.username && password === login.password) return { login: { accountId: username } };
}

const readForm = async (ctx) => Object.fromEntries(new URLSearchParams(await text(ctx.req)));
