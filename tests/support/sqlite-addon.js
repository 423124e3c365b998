// Gives better-sqlite3 its native addon, which `npm ci --ignore-scripts` leaves out. It is compiled once, without
// optimisation and against the headers that come with Node, so nothing is downloaded.
import { cpSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installOnce, requireTool, run } from '../interop/peers/install.js';
import { root } from './process.js';

const ADDON = 'better_sqlite3.node';
const source = join(root, 'node_modules/better-sqlite3');

async function compile(folder) {
  await requireTool('python3', 'Compiling better-sqlite3 needs it.');
  await requireTool(process.env.CXX ?? 'c++', 'Compiling better-sqlite3 needs a C++ compiler.');
  const env = { ...process.env, CFLAGS: '-O0', CXXFLAGS: '-O0' };
  const prefix = dirname(dirname(process.execPath));
  // Where Node came without its headers, node-gyp fetches them.
  if (existsSync(join(prefix, 'include/node/node.h'))) env.npm_config_nodedir = prefix;
  const cwd = join(folder, 'source');
  cpSync(source, cwd, { recursive: true, dereference: true });
  // npm carries node-gyp, and puts it on the PATH of what it runs.
  await run('npm', ['exec', '--offline', '--call', 'node-gyp rebuild --release --jobs max'], { cwd, env });
  renameSync(join(cwd, 'build/Release', ADDON), join(folder, ADDON));
  rmSync(cwd, { recursive: true });
}

const { version } = JSON.parse(readFileSync(join(source, 'package.json')));
const target = `${process.platform}-${process.arch}-abi${process.versions.modules}`;
const compiled = await installOnce(`better-sqlite3-${version}-${target}`, compile);
cpSync(join(compiled, ADDON), join(source, 'build/Release', ADDON));
