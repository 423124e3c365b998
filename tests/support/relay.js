// A Nostr relay on loopback: @nostr-relay/core and its validator, over events in memory.
//
//   const relay = await startRelay(t);
//   relay.isDown = true;                              // connections are cut and turned away
//   relay.tamper = (message, reply) => …;             // sees each message first; `true` keeps it from the relay
//   const nostr = nostrIn(wallet, [relay]);           // nutveil/nostr as the code of that wallet's page
import { once } from 'node:events';
import { EventRepository } from '@nostr-relay/common';
import { NostrRelay } from '@nostr-relay/core';
import { Validator } from '@nostr-relay/validator';
import { matchFilter } from 'nostr-tools/filter';
import { backUpMints, fetchMints, openInbox } from 'nutveil/nostr';
import { WebSocket, WebSocketServer } from 'ws';
import { clock } from './clock.js';
import { within } from './node.js';

const addressOf = ({ kind, pubkey, tags, id }) =>
  kind >= 10_000 ? [kind, pubkey, tags.find(([name]) => name === 'd')?.[1]].join() : id;

class Events extends EventRepository {
  byAddress = new Map();
  maxLimit = 500;
  isSearchSupported = () => false;
  destroy = async () => {};

  upsert(event) {
    const isDuplicate = this.byAddress.get(addressOf(event))?.created_at >= event.created_at;
    if (!isDuplicate) this.byAddress.set(addressOf(event), event);
    return { isDuplicate };
  }

  find(filter) {
    return [...this.byAddress.values()]
      .filter((event) => matchFilter(filter, event))
      .sort((a, b) => b.created_at - a.created_at)
      .slice(0, Math.min(filter.limit ?? Infinity, this.maxLimit));
  }
}

/** With `auth` it sends challenges (NIP-42), and serves nobody who has not answered. */
export async function startRelay(t, { auth = false } = {}) {
  const store = new Events();
  const caches = { filterResultCacheTtl: 0, eventHandlingResultCacheTtl: 0 };
  const core = new NostrRelay(store, { ...caches, ...(auth && { hostname: '127.0.0.1' }) });
  const validator = new Validator();
  let isDown = false;
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0, verifyClient: () => !isDown });
  await once(server, 'listening');
  const cut = () => {
    for (const client of server.clients) client.terminate();
  };
  const relay = {
    url: `ws://127.0.0.1:${server.address().port}`,
    store,
    tamper: undefined,
    log: [],
    isSignedIn: (socket) => core.isAuthorized(socket),
    events: () => [...store.byAddress.values()],
    connections: () => server.clients.size,
    /** Takes an event as if a client had sent it. */
    async publish(event) {
      const { success, message } = await core.handleEvent(await validator.validateEvent(event));
      if (!success) throw new Error(message);
    },
    set isDown(down) {
      isDown = down;
      if (down) cut();
    },
  };
  server.on('connection', (socket) => {
    const reply = (...message) => socket.send(JSON.stringify(message));
    let turn = Promise.resolve();
    const handle = async (data) => {
      const message = await validator.validateIncomingMessage(data);
      const [type, about] = message;
      relay.log.push(message);
      if (relay.tamper?.(message, reply, socket) === true) return;
      if (core.isAuthorized(socket) || type === 'AUTH') await core.handleMessage(socket, message);
      else if (type === 'EVENT') reply('OK', about.id, false, 'auth-required: members only');
      else reply('CLOSED', about, 'auth-required: members only');
    };
    core.handleConnection(socket);
    // The ping tells the page's socket that all answers have been sent.
    socket.on('message', (data) => {
      turn = turn.then(() => handle(data)).then(() => socket.ping());
    });
    socket.on('close', () => core.handleDisconnect(socket));
  });
  t.after(() => {
    cut();
    server.close();
    return core.destroy();
  });
  return relay;
}

/** The WebSocket of `ws`, for which the virtual clock stands still, and which dies with its page's load. */
function socketOf(load) {
  return class extends WebSocket {
    #awaited = [];

    constructor(url) {
      if (new URL(url).hostname !== '127.0.0.1') throw new Error('Tests stay on loopback.');
      super(url);
      this.#await();
      for (const name of ['open', 'ping']) this.on(name, () => this.#awaited.shift()?.());
      this.on('close', () => {
        for (const done of this.#awaited.splice(0)) done();
      });
      load?.onEnd(() => {
        this.onmessage = this.onclose = this.onopen = null;
        this.onerror = () => {};
        this.terminate();
      });
    }

    send(data) {
      if (this.readyState === WebSocket.OPEN) this.#await();
      super.send(data);
    }

    #await() {
      clock.standStillFor(new Promise((resolve) => this.#awaited.push(resolve)));
    }
  };
}

export const networkOf = (relays, load) => ({
  relays: relays.map(({ url }) => url),
  WebSocket: socketOf(load),
});

/** The inbox also has `refusals` and `errors`: what its callbacks have been given. */
export function nostrIn(wallet, relays) {
  const { load } = wallet.page;
  const call = (work, options) =>
    load.call(() => work(wallet.itself, { ...networkOf(relays, load), ...options }));
  return {
    backUpMints: (options) => call(backUpMints, options),
    fetchMints: (options) => call(fetchMints, options),
    async openInbox(options) {
      const [refusals, errors] = [[], []];
      const callbacks = {
        onRefused: (payment) => refusals.push(payment),
        onError: (error) => errors.push(error),
      };
      return within(load, await call(openInbox, { ...callbacks, ...options }), { refusals, errors });
    },
  };
}
