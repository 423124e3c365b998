// Loads and times any of the top-up-* modules, all in the same way.
import { timeWithout } from './stopwatch.js';

let client;

export async function open(module, access) {
  client = await (await import(new URL(`/${module}.js`, location.href))).open(access);
}

export function warm() {
  return timeWithout('/v1/', client.topUp, client.drain);
}

/** Only the signing request is left out: loading overlaps the other requests, and would be hidden with them. */
export function cold(module, access) {
  const work = () => open(module, access).then(() => client.topUp());
  return timeWithout('/v1/auth/blind/mint', work, (result) => client.drain(result));
}
