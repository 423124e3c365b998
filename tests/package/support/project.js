// Projects outside the checkout that install Nutveil as a user does.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { root } from '../../support/process.js';
import { onPath } from '../../support/programs.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'package-test-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(scratch, 'folder-'));
export const fixture = (name) => join(root, 'tests/package/fixtures', name);
/** A program among the checkout's development dependencies. */
export const tool = (name) => join(root, 'node_modules/.bin', name);

/** Resolves to the standard output. A failure's message holds all that the command wrote. */
export function run(command, args, options) {
  return new Promise((resolve, reject) => {
    execFile(command, args, { timeout: 600_000, maxBuffer: 2 ** 26, ...options }, (error, stdout) => {
      if (error) reject(new Error(`${error.message}\n${stdout}`));
      else resolve(stdout);
    });
  });
}

/** An environment whose PATH has what npm and git need, and no Go. */
export function withoutGo() {
  const folder = newFolder();
  for (const name of ['node', 'npm', 'sh', 'git', 'sed', 'basename', 'uname']) {
    symlinkSync(onPath(name), join(folder, name));
  }
  return { ...process.env, PATH: folder };
}

async function packNow() {
  const folder = newFolder();
  const args = ['pack', '--json', '--ignore-scripts', '--pack-destination', folder];
  return { folder, report: await run('npm', args, { cwd: root }) };
}

/** Make packs once for all test files, because npm 10 rebuilds dist/ as it packs, under the others' feet. */
async function packedIn(folder) {
  return { folder, report: readFileSync(join(folder, 'report.json'), 'utf8') };
}

let packing;
/** The tarball of the package as it is built now: `{ path, files }`. */
export async function pack() {
  packing ??= process.env.PACKED_IN ? packedIn(resolve(process.env.PACKED_IN)) : packNow();
  const { folder, report } = await packing;
  const [{ filename, files }] = Object.values(JSON.parse(report));
  return { path: join(folder, filename), files: files.map(({ path }) => path) };
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Copies the sources as they are now, committed or not. */
export function copyCheckout(folder) {
  const left = ['.git', 'node_modules', 'build', 'dist'];
  cpSync(root, folder, {
    recursive: true,
    filter: (path) => path === root || !left.includes(basename(path)),
  });
}

/** Compiles a project's file strictly, the packages' types too, and resolves to what tsc prints. */
export function typeCheck(cwd, file, options) {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022', 'dom'],
    types: [],
    strict: true,
    exactOptionalPropertyTypes: true,
    verbatimModuleSyntax: true,
    skipLibCheck: false,
    noEmit: true,
    ...options,
  };
  writeFiles(cwd, { 'tsconfig.json': JSON.stringify({ compilerOptions, files: [file] }) });
  return run(tool('tsc'), [], { cwd });
}

/** Installs `source` in a new project, and returns its folder. */
export async function install(source, env) {
  const cwd = newFolder();
  writeFiles(cwd, { 'package.json': JSON.stringify({ name: 'consumer', private: true, type: 'module' }) });
  await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source], { cwd, env });
  return cwd;
}

/** A project with the tarball, installed without Go, and with the files of a fixture. */
export async function installTarball(name) {
  const folder = await install((await pack()).path, withoutGo());
  if (name) cpSync(fixture(name), folder, { recursive: true });
  return folder;
}
