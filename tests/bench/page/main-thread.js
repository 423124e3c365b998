// Watches the main thread in two ways. The browser reports every task over 50 ms. Shorter ones show
// as gaps between the ticks of a 4 ms timer, so the longest gap is an upper bound for the longest task.
import { Wallet } from 'nutveil';
import { pause } from './stopwatch.js';

async function watch(work) {
  const tasks = [];
  const observer = new PerformanceObserver((list) => tasks.push(...list.getEntries()));
  observer.observe({ type: 'longtask' });
  let [last, longestGap] = [performance.now(), 0];
  const ticker = setInterval(() => {
    longestGap = Math.max(longestGap, performance.now() - last);
    last = performance.now();
  }, 4);
  // The task in which the debugger calls this function is never reported.
  await pause(0);
  const value = await work();
  await pause(50);
  clearInterval(ticker);
  const longTasks = [...tasks, ...observer.takeRecords()].map(({ duration }) => duration);
  observer.disconnect();
  return { longestGap, longTasks, value };
}

export function block(ms) {
  return watch(() => {
    for (const end = performance.now() + ms; performance.now() < end; );
  });
}

export async function topUp(module, access) {
  const client = await (await import(new URL(`/${module}.js`, location.href))).open(access);
  const seen = await watch(client.topUp);
  return { ...seen, value: await client.drain(seen.value) };
}

export async function restore(options) {
  const wallet = await Wallet.open({ ...options, name: crypto.randomUUID() });
  return watch(() => wallet.restore());
}
