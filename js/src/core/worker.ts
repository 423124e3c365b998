// The worker's script. It says that it has loaded, is sent the module, says that it has started,
// and then answers each request in order. null means that the core has failed.
import { instantiate } from './instance.js';

let call: (request: string) => string;

addEventListener('message', async ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  try {
    if (typeof data !== 'string') call = await instantiate(data);
    postMessage(typeof data === 'string' ? call(data) : 'started');
  } catch {
    postMessage(null);
  }
});
addEventListener('messageerror', () => postMessage(null));
postMessage('loaded');
