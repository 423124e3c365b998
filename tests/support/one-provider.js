// One provider for a whole test file, since starting one takes longer than most tests.
import { after, afterEach, before } from 'node:test';
import { startProvider } from '../provider/provider.js';
import { devMint } from './scenes.js';

/** Returns a function that gives a test a new protected mint and a new device. */
export function useProvider(host) {
  let provider;
  before(async () => {
    provider = await startProvider();
  });
  afterEach(() => {
    provider.intercept();
    provider.requests.length = 0;
  });
  after(() => provider.stop());
  return async (t, mintOptions) => {
    const { discoveryUrl, clientId } = provider;
    const mint = await devMint(t, { provider: { discoveryUrl, clientId }, ...mintOptions });
    return { provider, mint, profile: await host.profile(t) };
  };
}
