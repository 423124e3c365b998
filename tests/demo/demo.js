// `make demo`: runs the example wallet and the servers behind it until it is interrupted.
import { startDemo } from './servers.js';

// Set first, so that a signal during the start also stops what has started.
const interrupted = new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
});

const { url, provider, mint, openMint, api, stop } = await startDemo();
console.log(`
  Open ${url}
  Log in as "${provider.login.username}" with the password "${provider.login.password}".

  Mint with a login  ${mint.url}
  Open mint          ${openMint.url}
  Identity provider  ${provider.url}
  Gated API          ${api.url}

  The ecash is pretend, and gone when the demo stops. Ctrl-C stops it.
`);

await interrupted;
await stop();
console.log('The demo has stopped.');
