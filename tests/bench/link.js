// A slow link, as a TCP relay. It is outside the browser, so no kind of request can get round it,
// and all connections share its rate.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';

/** Small enough that a long download leaves room for other replies. */
const SLICE_BYTES = 8192;
/** Timers fire late. A stream that is this little behind has kept the link busy, and may catch up. */
const TIMER_SLACK_MS = 5;

function direction(bytesPerMs) {
  let freeAt = 0;
  const lane = {
    bytes: 0,
    async *carry(chunks) {
      for await (const chunk of chunks) {
        for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
          const slice = chunk.subarray(at, at + SLICE_BYTES);
          freeAt = Math.max(freeAt, performance.now() - TIMER_SLACK_MS) + slice.length / bytesPerMs;
          if (freeAt > performance.now()) await sleep(freeAt - performance.now());
          lane.bytes += slice.length;
          yield slice;
        }
      }
    },
  };
  return lane;
}

export function createLink(megabitsPerSecond) {
  const bytesPerMs = (megabitsPerSecond * 1000) / 8;
  const [up, down] = [direction(bytesPerMs), direction(bytesPerMs)];
  const [servers, sockets] = [[], []];
  return {
    downloaded: () => down.bytes,
    /** The time that so many bytes must take. */
    leastMs: (bytes) => bytes / bytesPerMs,

    /** Returns the origin at which a loopback server is reached over the link. */
    async to(url) {
      const { hostname, port } = new URL(url);
      const server = createServer({ noDelay: true }, (near) => {
        const far = connect({ host: '127.0.0.1', port, noDelay: true });
        sockets.push(near, far);
        // A browser drops connections as it likes, and pipeline then closes both ends.
        pipeline(near, up.carry, far, () => {});
        pipeline(far, down.carry, near, () => {});
      }).listen(0, '127.0.0.1');
      servers.push(server);
      await once(server, 'listening');
      return `http://${hostname}:${server.address().port}`;
    },

    stop() {
      for (const server of servers) server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
