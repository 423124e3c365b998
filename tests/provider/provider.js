// The OpenID provider for tests and the demo.
import Provider from 'oidc-provider';
import { listen } from '../support/process.js';
import { clientId, configuration, createGrant, resource, resourceServer } from './configuration.js';
import { isLoopback, loginForm, logRequests, loopbackCors } from './middleware.js';
import { createStorage } from './storage.js';
import { browse, submitLogin } from './user.js';

const login = { username: 'demo', password: 'demo' };

export async function startProvider({ port = 0, accessTokenTtl = 300 } = {}) {
  // The issuer's URL holds the port, so the server starts before the provider exists.
  const { url, server, stop } = await listen(undefined, port);
  const storage = createStorage();
  const requests = [];
  let ttl = accessTokenTtl;
  let interceptor;

  const oidc = new Provider(url, configuration({ adapter: storage.adapter, accessTokenTtl: () => ttl }));
  oidc.Client.prototype.redirectUriAllowed = isLoopback;
  oidc.on('server_error', (_ctx, error) => console.error(error));
  oidc.use(loopbackCors);
  oidc.use(logRequests(requests));
  oidc.use((ctx, next) => (interceptor ? interceptor(ctx, next) : next()));
  oidc.use(loginForm(oidc, login));
  server.on('request', oidc.callback());

  return {
    url,
    discoveryUrl: `${url}/.well-known/openid-configuration`,
    clientId,
    login,
    stop,

    /**
     * Token, device and revocation requests in order of arrival:
     * `{ path, time, grant_type, refresh_token, status, error }`. For a revocation, `refresh_token` is the
     * token revoked.
     */
    requests,

    setAccessTokenTtl(seconds) {
      ttl = seconds;
    },

    /** Ends every grant. Access tokens are JWTs, so mints accept them until they expire. */
    revokeAll: storage.clear,

    /** Runs `middleware(ctx, next)` around the provider, inside CORS and the log. No argument clears it. */
    intercept(middleware) {
      interceptor = middleware;
    },

    /** Logs in without a browser or an entry in `requests`. */
    async issueTokens() {
      const accountId = login.username;
      const grantId = await createGrant(oidc, accountId).save();
      const client = await oidc.Client.find(clientId);
      const source = { accountId, client, grantId, gty: 'authorization_code', scope: 'openid' };
      const access = new oidc.AccessToken(source);
      access.resourceServer = new oidc.ResourceServer(resource, resourceServer);
      return {
        access_token: await access.save(),
        refresh_token: await new oidc.RefreshToken({ ...source, resource }).save(),
        expires_in: ttl,
      };
    },

    submitLogin: (page) => submitLogin(page, login),

    async approveDevice({ verificationUri, userCode }) {
      const entry = await browse(verificationUri);
      const confirmation = await entry.submit({ user_code: userCode });
      const form = await confirmation.submit();
      const { html } = await form.submit(login);
      if (!html.includes('Device connected')) throw new Error(`The provider refused the code ${userCode}.`);
    },
  };
}
