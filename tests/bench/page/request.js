// A protected request, and the two costs that it cannot avoid.
import { openDB } from 'idb';
import { pause, time } from './stopwatch.js';
import * as nutveil from './top-up-nutveil.js';

const PATH = '/v1/checkstate';
/** The pool is filled again before it loses a fifth. */
const REQUESTS_PER_POOL = 20;

const init = { method: 'POST', body: JSON.stringify({ Ys: [`02${'0'.repeat(63)}1`] }) };

async function read(response) {
  if (!response.ok) throw new Error(`${PATH} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

/** The bare fetch carries one of `bats`, so that the mint does the same work for both. */
export async function measure(access, bats) {
  const { auth } = await nutveil.open(access);
  const db = await openDB(crypto.randomUUID(), 1, { upgrade: (fresh) => fresh.createObjectStore('records') });
  const steps = {
    protectedFetch: () => auth.fetch(PATH, init).then(read),
    bareFetch(bat) {
      const headers = { 'Content-Type': 'application/json', 'Blind-auth': bat };
      return fetch(access.mint + PATH, { ...init, headers }).then(read);
    },
    durableWrite(bat) {
      const transaction = db.transaction('records', 'readwrite', { durability: 'strict' });
      transaction.store.put(bat, 'key');
      transaction.commit();
      return transaction.done;
    },
  };
  const times = { protectedFetch: [], bareFetch: [], durableWrite: [] };
  for (const [round, bat] of bats.entries()) {
    if (round % REQUESTS_PER_POOL === 0) {
      if (round > 0) await auth.bats.export(await auth.bats.count());
      await auth.bats.topUp();
    }
    for (const [name, step] of Object.entries(steps)) {
      // What one step leaves to the background must not be billed to the next.
      await pause(10);
      times[name].push((await time(() => step(bat))).ms);
    }
  }
  return times;
}
