// Keycloak from Maven Central, with one realm set up as a mint's operator would.
import { randomUUID } from 'node:crypto';
import { cp, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { browse, submitLogin } from '../../provider/user.js';
import { installOnce, probe, requireTool, runVisibly } from './install.js';
import { withServer } from './server.js';

const version = '26.7.3';
const realm = 'cashu';
const clientId = 'cashu-client';
const login = { username: 'demo', password: 'demo' };
const oldestJava = 21;

// Keycloak looks for SSSD on the system's message bus unless it is given another address.
const withoutSystemBus = (folder) => ({ DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${join(folder, 'no-bus')}` });

async function findJava() {
  const systemJdks = (await readdir('/usr/lib/jvm').catch(() => [])).map((name) =>
    join('/usr/lib/jvm', name),
  );
  const homes = [process.env.JAVA_HOME, ...systemJdks].filter(Boolean);
  for (const java of ['java', ...homes.map((home) => join(home, 'bin/java'))]) {
    const major = (await probe(java, ['-version']))?.match(/version "(\d+)/)?.[1];
    if (Number(major) >= oldestJava) return java;
  }
  throw new Error(`Keycloak needs Java ${oldestJava} or later: put it on PATH or set JAVA_HOME.`);
}

export async function installKeycloak() {
  const java = await findJava();
  const home = await installOnce(`keycloak-${version}`, async (folder) => {
    await requireTool('mvn', 'It downloads Keycloak (Debian: apt install maven).');
    const artifact = `-Dartifact=org.keycloak:keycloak-quarkus-dist:${version}:tar.gz`;
    const copy = 'org.apache.maven.plugins:maven-dependency-plugin:2.8:copy';
    await runVisibly('mvn', ['-B', '-q', copy, artifact, `-DoutputDirectory=${folder}`], { cwd: folder });
    const archive = join(folder, `keycloak-quarkus-dist-${version}.tar.gz`);
    await runVisibly('tar', ['xzf', archive, '--strip-components=1'], { cwd: folder });
    await rm(archive);
    // Building once here spares every start that step.
    await runVisibly(join(folder, 'bin/kc.sh'), ['build', '--db=dev-file'], {
      env: { ...process.env, JAVA: java, ...withoutSystemBus(folder) },
    });
  });
  return { java, home };
}

function realmSettings(origin, accessTokenTtl) {
  return {
    realm,
    enabled: true,
    accessTokenLifespan: accessTokenTtl,
    revokeRefreshToken: true,
    refreshTokenMaxReuse: 0,
    clients: [
      {
        clientId,
        publicClient: true,
        standardFlowEnabled: true,
        directAccessGrantsEnabled: false,
        redirectUris: [`${origin}/*`],
        webOrigins: [origin],
        attributes: {
          'pkce.code.challenge.method': 'S256',
          'oauth2.device.authorization.grant.enabled': 'true',
        },
      },
    ],
    users: [
      {
        username: login.username,
        enabled: true,
        // Without a full profile Keycloak asks for one at the first login.
        firstName: 'Demo',
        lastName: 'Account',
        email: 'demo@example.com',
        // A user made in the console gets this role, which allows offline_access; an imported one does not.
        realmRoles: [`default-roles-${realm}`],
        credentials: [{ type: 'password', value: login.password }],
      },
    ],
  };
}

/** `origin` is the wallet page's: Keycloak redirects only there, and allows only it through CORS. */
export async function startKeycloak({ origin = 'http://127.0.0.1', accessTokenTtl = 300 } = {}) {
  const { java, home } = await installKeycloak();
  return withServer('keycloak', async (server) => {
    // Keycloak writes beside its own files, so each run has a copy.
    await cp(home, server.folder, { recursive: true });
    const imports = join(server.folder, 'data/import');
    await mkdir(imports, { recursive: true });
    await writeFile(
      join(imports, `${realm}-realm.json`),
      JSON.stringify(realmSettings(origin, accessTokenTtl)),
    );

    const adminLogin = { username: 'admin', password: randomUUID() };
    const discoveryPath = `/realms/${realm}/.well-known/openid-configuration`;
    const env = {
      JAVA: java,
      ...withoutSystemBus(server.folder),
      JAVA_OPTS_APPEND: '-XX:TieredStopAtLevel=1',
      KC_CACHE: 'local',
      KC_HOSTNAME: server.url,
      KC_HTTP_ENABLED: true,
      KC_HTTP_HOST: '127.0.0.1',
      KC_HTTP_PORT: server.port,
      // Otherwise the port opens, and answers 503, before the realm is imported.
      KC_SERVER_ASYNC_BOOTSTRAP: false,
      KC_BOOTSTRAP_ADMIN_USERNAME: adminLogin.username,
      KC_BOOTSTRAP_ADMIN_PASSWORD: adminLogin.password,
    };
    const args = ['start', '--optimized', '--import-realm'];
    await server.start(join(server.folder, 'bin/kc.sh'), args, { env, readyPath: discoveryPath });
    const admin = adminApi(server.url, adminLogin);

    return {
      version,
      url: `${server.url}/realms/${realm}`,
      discoveryUrl: server.url + discoveryPath,
      clientId,
      login,
      submitLogin: (page) => submitLogin(page, login),
      approveDevice,
      setAccessTokenTtl: (seconds) => admin('PUT', '', { accessTokenLifespan: seconds }),
      /** Counts the wallet's ordinary and offline sessions together. */
      async activeSessions() {
        const stats = (await admin('GET', '/client-session-stats')).find(
          (entry) => entry.clientId === clientId,
        );
        return stats ? Number(stats.active) + Number(stats.offline) : 0;
      },
    };
  });
}

async function approveDevice({ verificationUri, userCode }) {
  // A complete URI would skip the page that asks for the code.
  const entry = await browse(verificationUri.split('?')[0]);
  const form = await entry.submit({ device_user_code: userCode });
  const consent = await form.submit(login);
  const { html } = await consent.submit({ accept: 'Yes' });
  if (!html.includes('Device Login Successful')) throw new Error(`Keycloak refused the code ${userCode}.`);
}

function adminApi(url, adminLogin) {
  async function call(path, init) {
    const reply = await fetch(url + path, init);
    const text = await reply.text();
    if (!reply.ok) throw new Error(`Keycloak answered ${reply.status} at ${path}: ${text}`);
    return text ? JSON.parse(text) : undefined;
  }

  return async (method, path, body) => {
    const { access_token: token } = await call('/realms/master/protocol/openid-connect/token', {
      method: 'POST',
      body: new URLSearchParams({ grant_type: 'password', client_id: 'admin-cli', ...adminLogin }),
    });
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    return call(`/admin/realms/${realm}${path}`, { method, headers, body: JSON.stringify(body) });
  };
}
