// Starts and stops the servers that tests and the demo run on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/**
 * A port is free for a moment before its server binds it. So that nobody else takes it meanwhile, each
 * process draws from a block of its own, below the ports that the system hands out.
 */
const PORT_BLOCK = 11_000 + (process.pid % 400) * 50;
let portsDrawn = 0;

export async function freePort() {
  for (let tries = 0; tries < 50; tries++) {
    const port = PORT_BLOCK + (portsDrawn++ % 50);
    const probe = await listen(undefined, port).catch(() => undefined);
    if (!probe) continue;
    await probe.stop();
    return port;
  }
  throw new Error(`The ports from ${PORT_BLOCK} to ${PORT_BLOCK + 49} are all taken.`);
}

/** Runs a command until `readyUrl` answers. Returns `{ output, stop }`. */
export async function startProcess(command, args, { readyUrl, timeout = 60_000, ...options }) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  running.add(child);
  let output = '';
  const keep = (text) => {
    output = (output + text).slice(-200_000);
  };
  child.stdout.on('data', keep);
  child.stderr.on('data', keep);
  const ended = new Promise((resolve) => child.on('exit', resolve).on('error', resolve)).then((reason) => {
    keep(`\nended: ${reason}`);
    running.delete(child);
  });

  async function stop() {
    child.kill('SIGTERM');
    const force = setTimeout(() => child.kill('SIGKILL'), 5000);
    await ended;
    clearTimeout(force);
  }

  for (const deadline = Date.now() + timeout; running.has(child) && Date.now() < deadline; await sleep(10)) {
    const reply = await fetch(readyUrl).catch(() => undefined);
    if (reply) {
      await reply.body?.cancel();
      return { output: () => output, stop };
    }
  }
  await stop();
  throw new Error(`${command} did not answer at ${readyUrl}:\n${output}`);
}

/** Serves `handler` on loopback. Returns `{ url, server, stop }`. */
export async function listen(handler, port = 0) {
  const server = createServer(handler).listen(port, '127.0.0.1');
  await once(server, 'listening');
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, server, stop };
}
