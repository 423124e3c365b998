// One peer's process and temporary folder.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startProcess } from '../../support/process.js';

/** Reserves a port and a folder, and returns what `setUp(server)` makes of them. Cleans up if that fails. */
export async function withServer(name, setUp) {
  const port = await freePort();
  const folder = await mkdtemp(join(tmpdir(), `nutveil-${name}-`));
  const url = `http://127.0.0.1:${port}`;
  // The caller's own variables and dotfiles could point a peer at a real Lightning node or a proxy.
  const env = { PATH: process.env.PATH, HOME: folder, TMPDIR: folder };
  const options = (extra) => ({ cwd: folder, env: { ...env, ...extra } });
  const runs = [];
  const halt = async () => runs.at(-1)?.stop();
  const server = {
    port,
    url,
    folder,
    options,
    halt,
    output: () => runs.map((run) => run.output()).join('\n'),
    /** Starts the process, in place of the one before. */
    async start(command, args, { env, readyPath }) {
      await halt();
      runs.push(
        await startProcess(command, args, { ...options(env), readyUrl: url + readyPath, timeout: 300_000 }),
      );
    },
    async stop() {
      await halt();
      await rm(folder, { recursive: true, force: true });
    },
  };
  try {
    return { url, output: server.output, stop: server.stop, ...(await setUp(server)) };
  } catch (error) {
    await server.stop();
    throw error;
  }
}
