// Installs peers into a cache outside the checkout.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'nutveil');

export const run = promisify(execFile);

/** Returns all that a command prints, or undefined if it is missing or fails. */
export async function probe(command, args) {
  try {
    const { stdout, stderr } = await run(command, args);
    return stdout + stderr;
  } catch {
    return undefined;
  }
}

export async function requireTool(command, remedy) {
  if ((await probe(command, ['--version'])) === undefined)
    throw new Error(`${command} is missing. ${remedy}`);
}

/** Runs a slow step with its progress on stderr, which test runners pass through. */
export async function runVisibly(command, args, options) {
  const [code, signal] = await once(spawn(command, args, { stdio: ['ignore', 2, 2], ...options }), 'exit');
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${signal ?? code}.`);
}

/**
 * Returns the cache folder `name`, filled by `install(folder)` the first time. The folder takes its name only
 * when it is complete, so an interrupted or simultaneous install never leaves half of one.
 */
export async function installOnce(name, install) {
  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  console.error(`Installing ${name} into ${cache}`);
  await mkdir(cache, { recursive: true });
  const partial = await mkdtemp(`${folder}.partial-`);
  try {
    await install(partial);
    await rename(partial, folder).catch((error) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
  return folder;
}
