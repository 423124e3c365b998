// oidc-provider's settings: one public client whose access tokens every mint accepts.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { interactionPolicy } from 'oidc-provider';
import { deviceCodePage, deviceConfirmPage, messagePage } from './pages.js';

export const clientId = 'cashu-client';
export const scope = 'openid offline_access profile email';
// oidc-provider issues a JWT only for a resource server, so every request is given this one.
export const resource = 'urn:nutveil:mint';

const hour = 3600;
const fortnight = 14 * 24 * hour;

export function createGrant(oidc, accountId) {
  const grant = new oidc.Grant({ clientId, accountId });
  grant.addOIDCScope(scope);
  grant.addResourceScope(resource, scope);
  return grant;
}

export const resourceServer = {
  scope,
  audience: clientId,
  accessTokenFormat: 'jwt',
  jwt: { sign: { alg: 'RS256' } },
};

// One for the process, since making it takes longer than most tests.
const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

export function configuration({ adapter, accessTokenTtl }) {
  return {
    adapter,
    jwks: { keys: [{ ...privateKey.export({ format: 'jwk' }), alg: 'RS256', use: 'sig' }] },
    cookies: { keys: [randomUUID()] },
    clients: [
      {
        client_id: clientId,
        token_endpoint_auth_method: 'none',
        grant_types: ['authorization_code', 'refresh_token', 'urn:ietf:params:oauth:grant-type:device_code'],
        redirect_uris: ['http://127.0.0.1/'],
      },
    ],
    responseTypes: ['code'],
    scopes: scope.split(' '),
    findAccount: (_ctx, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    interactions: { policy: alwaysAskForLogin(), url: (_ctx, { uid }) => `/login/${uid}` },
    // A full grant for each login leaves nothing to consent to, and lets logins be revoked one by one.
    async loadExistingGrant({ oidc }) {
      const grant = createGrant(oidc.provider, oidc.account.accountId);
      await grant.save();
      return grant;
    },
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    // The CORS middleware has already answered for loopback origins; this refuses the others.
    clientBasedCORS: () => false,
    formats: {
      customizers: {
        jwt(_ctx, _token, { payload }) {
          Object.assign(payload, { aud: [clientId], azp: clientId });
        },
      },
    },
    ttl: {
      AccessToken: accessTokenTtl,
      DeviceCode: 600,
      IdToken: hour,
      Interaction: hour,
      Session: hour,
      Grant: fortnight,
      RefreshToken: fortnight,
    },
    renderError(ctx, { error, error_description: description }) {
      ctx.type = 'html';
      ctx.body = messagePage('Login failed', description ?? error);
    },
    features: {
      devInteractions: { enabled: false },
      rpInitiatedLogout: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
      resourceIndicators: {
        defaultResource: () => resource,
        useGrantedResource: () => true,
        getResourceServerInfo: () => resourceServer,
      },
      deviceFlow: {
        enabled: true,
        userCodeInputSource(ctx, form, _out, error) {
          ctx.body = deviceCodePage(form, error && deviceProblem(error));
        },
        userCodeConfirmSource(ctx, form, _client, _device, userCode) {
          ctx.body = deviceConfirmPage(form, userCode);
        },
        successSource(ctx) {
          ctx.body = messagePage('Device connected', 'You can close this page and return to your wallet.');
        },
      },
    },
  };
}

// A remembered login would skip the form, and a test could not know whether to wait for it.
function alwaysAskForLogin() {
  const policy = interactionPolicy.base();
  const check = new interactionPolicy.Check('every_time', 'log in again', ({ oidc }) => !oidc.result?.login);
  policy.get('login').checks.add(check);
  return policy;
}

function deviceProblem(error) {
  if (error.name === 'AbortedError') return 'The login was cancelled.';
  return 'That code is wrong, used or expired.';
}
