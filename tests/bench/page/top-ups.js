// Loads and times any of the top-up-* modules, all in the same way.
import { time, timeWithout } from './stopwatch.js';

let client;

export async function open(module, access) {
  client = await (await import(new URL(`/${module}.js`, location.href))).open(access);
}

export function warm() {
  return timeWithout('/v1/', client.topUp, client.drain);
}

export function cold(module, access) {
  const work = () => open(module, access).then(() => client.topUp());
  return time(work, (result) => client.drain(result));
}
