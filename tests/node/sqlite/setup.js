// Real files and real processes, on the real clock.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SqliteStore } from 'nutveil/node';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sqlite-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A path in a folder of its own. */
export const newPath = () => join(mkdtempSync(join(scratch, 'folder-')), 'wallet.db');

export const none = new Map();
export const put = (store, values) => store.commit(new Map(Object.entries(values)), none);

export async function open(t, path) {
  const store = await SqliteStore.open(path);
  t.after(() => store.close());
  return store;
}

/** Another process. `run` calls a function there, which sees only the globals of guest.js. */
export function startGuest(t) {
  // Optimising the core would take more processor time than all else in so short a life.
  const execArgv = ['--liftoff-only'];
  const child = fork(new URL('guest.js', import.meta.url), { serialization: 'advanced', execArgv });
  const exit = once(child, 'exit');
  const calls = [];
  child.on('message', ({ id, value, error }) =>
    error ? calls[id].reject(Object.assign(new Error(), error)) : calls[id].resolve(value),
  );
  const run = (work, ...args) =>
    new Promise((resolve, reject) => {
      child.send({ id: calls.push({ resolve, reject }) - 1, source: `${work}`, args });
      exit.then(() => reject(new Error('The process has ended.')));
    });
  async function kill() {
    child.kill('SIGKILL');
    await exit;
  }
  t.after(kill);
  return { run, kill, signal: (name) => child.kill(name) };
}

/** Another process, with the file open as its `store`. */
export async function guestAt(t, path) {
  const guest = startGuest(t);
  await guest.run(
    async (file) => void Object.assign(globalThis, { store: await SqliteStore.open(file) }),
    path,
  );
  return guest;
}

/** Stands in for the methods of a global of the guest. */
function remote(guest, name, own) {
  const call = (target, method, args) => globalThis[target][method](...args);
  return new Proxy(own, {
    get: (_, method) =>
      method in own || method === 'then' ? own[method] : (...args) => guest.run(call, name, method, args),
  });
}

/** A host in the shape of tests/support/node.js, whose profile is a file and whose tabs are processes. */
export const processes = {
  async profile(t) {
    const path = newPath();
    async function wallet(options) {
      const guest = await guestAt(t, path);
      await guest.run(async (given) => {
        globalThis.wallet = await nutveil.Wallet.open({ ...given, store });
      }, options);
      const page = { ...guest, database: () => remote(guest, 'store', { close() {} }) };
      return remote(guest, 'wallet', { page, options });
    }
    return { path, wallet };
  },
};
