// Drives the built package in Node, in the shape of browser.js, on a virtual clock.
//
//   const node = useNode();                         // once in a test file
//   const profile = await node.profile(t);          // a device with empty storage
//   const wallet = await profile.wallet({ mint });  // a new tab with an open wallet
//   await wallet.send(21);                          // its retries and polls cost no real time
//   const again = await wallet.reload({ name });    // kills the page, and opens it with these changes
//   await wallet.page.close();                      // kills it: its locks go, and it can do nothing more
//   await clock.pass(3 * DAY);                      // for tabs, dev mints and the provider
//   profile.setClockError(-HOUR);                   // this device alone is an hour behind
import { beforeEach } from 'node:test';
import { MemoryStore, MintAuth, MultiMintWallet, Wallet } from 'nutveil';
import { clock } from './clock.js';
import { core } from './money.js';
import { PageLoad, routeGlobalsToPageLoads } from './page-load.js';

const hasMethods = (value) =>
  value instanceof Object &&
  !(value instanceof Promise || Array.isArray(value)) &&
  (value.constructor !== Object || Object.values(value).some((member) => typeof member === 'function'));

/** A Wallet that a call gives is the page's code too. */
function adopt(load, result) {
  if (!(result instanceof Promise)) return result;
  const adopted = result.then((value) => (value instanceof Wallet ? within(load, value) : value));
  // A test need not wait for a call whose page it kills.
  adopted.catch(() => {});
  return adopted;
}

/** Stands in for `target`, so that its methods and those of its members run as the page's code. */
export function within(load, target, extras = {}) {
  return new Proxy(
    {},
    {
      get(_, name) {
        if (Object.hasOwn(extras, name)) return extras[name];
        const member = load.run(() => target[name]);
        if (typeof member === 'function')
          return (...args) =>
            adopt(
              load,
              load.call(() => member.apply(target, args)),
            );
        return hasMethods(member) ? within(load, member) : member;
      },
    },
  );
}

async function openIn(page, opener, options) {
  await page.close();
  const load = new PageLoad(page.device, page.database(options.name));
  page.load = load;
  const opened = await load.call(() => opener.open({ core, store: load.store, ...options }));
  const reload = (changes = {}) => openIn(page, opener, { ...options, ...changes });
  return within(load, opened, { page, reload, options, itself: opened });
}

async function profile(t) {
  const device = { clockError: 0, isOffline: false };
  const databases = new Map();
  /** The store that the `name` option picks. */
  const database = (name = 'nutveil') => {
    if (!databases.has(name)) databases.set(name, new MemoryStore());
    return databases.get(name);
  };
  const tab = () => {
    const close = async () => page.load?.end();
    const page = { device, database, close, reload: close };
    t.after(close);
    return page;
  };
  return {
    database,
    wallet: (options) => openIn(tab(), Wallet, options),
    multi: (options = {}) => openIn(tab(), MultiMintWallet, options),
    auth: (options) => openIn(tab(), MintAuth, options),
    setClockError: (clockError) => Object.assign(device, { clockError }),
    setOffline: (isOffline) => Object.assign(device, { isOffline }),
  };
}

/** The tests of a file that calls this run one at a time, since they share the clock. */
export function useNode() {
  clock.install();
  routeGlobalsToPageLoads();
  beforeEach(clock.reset);
  return { profile };
}
