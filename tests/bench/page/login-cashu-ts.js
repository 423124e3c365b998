// The code flow of cashu-ts, which leaves it to the app to keep the login's state across the redirect.
import { Mint, OIDCAuth } from '@cashu/cashu-ts';
import * as authManager from './top-up-auth-manager.js';

const redirectUri = `${location.origin}/`;

export async function leave(mint) {
  const { openid_discovery: discovery, client_id: clientId } = (await new Mint(mint).getInfo()).nuts[21];
  const oidc = new OIDCAuth(discovery, { clientId });
  const { verifier, challenge } = oidc.generatePKCE();
  sessionStorage.login = JSON.stringify({ discovery, clientId, verifier });
  const url = await oidc.buildAuthCodeUrl({ redirectUri, codeChallenge: challenge });
  setTimeout(() => location.assign(url));
}

export async function open({ mint }) {
  const { discovery, clientId, verifier } = JSON.parse(sessionStorage.login);
  const code = new URLSearchParams(location.search).get('code');
  const oidc = new OIDCAuth(discovery, { clientId });
  const tokens = await oidc.exchangeAuthCode({ code, redirectUri, codeVerifier: verifier });
  return authManager.open({ mint, cat: tokens.access_token });
}
