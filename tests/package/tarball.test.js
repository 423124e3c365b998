import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { ENTRY_POINTS } from '../../scripts/entry-points.js';
import { root } from '../support/process.js';
import { installTarball, pack, run, tool, typeCheck, writeFiles } from './support/project.js';

const optional = ENTRY_POINTS.filter((entry) => entry.optional);
let cwd;
let tarball;
before(async () => {
  cwd = await installTarball('types');
  tarball = await pack();
});

const shipped = (file) => readFileSync(join(cwd, 'node_modules/nutveil', file), 'latin1');

test('the tarball holds the build and its licences, and nothing else', () => {
  const expected =
    /^(dist\/[\w-]+\.(js|js\.map|wasm)|dist\/types\/[\w-]+\.d\.ts|package\.json|README\.md|LICENSE|NOTICE\.md)$/;
  assert.deepEqual(
    tarball.files.filter((file) => !expected.test(file)),
    [],
  );
  assert.match(shipped('LICENSE'), /^MIT License\s+Copyright \(c\) \d+ Nutveil contributors/);
  const installed = readdirSync(join(cwd, 'node_modules')).filter((name) => !name.startsWith('.'));
  assert.deepEqual(installed, ['nutveil']);
});

test('nothing that ships holds a path of the machine that built it', async () => {
  const goFolders = (await run('go', ['env', 'GOROOT', 'GOMODCACHE'])).trim().split('\n');
  for (const file of tarball.files) {
    const content = shipped(file);
    for (const path of [root, `${homedir()}/.`, ...goFolders])
      assert.ok(!content.includes(path), `${path} in ${file}`);
    if (!file.endsWith('.map')) continue;
    for (const source of JSON.parse(content).sources) assert.match(source, /^\.\.\/(js\/src|node_modules)\//);
  }
});

test('NOTICE.md names exactly what is bundled, with its licence text', async () => {
  const sources = tarball.files
    .filter((file) => file.endsWith('.map'))
    .flatMap((file) => JSON.parse(shipped(file)).sources);
  const packages = sources.flatMap((path) => path.match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const folders = new Map(packages.map((name) => [name, join(root, 'node_modules', name)]));
  const format = '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}';
  const env = { ...process.env, GOOS: 'wasip1', GOARCH: 'wasm' };
  const modules = await run('go', ['list', '-deps', '-f', format, './wasm'], { cwd: root, env });
  for (const [, name, folder] of modules.matchAll(/^(\S+) (.+)$/gm)) folders.set(name, folder);

  const notice = shipped('NOTICE.md');
  assert.deepEqual(notice.match(/(?<=^\| `)[^`]+/gm).sort(), [...folders.keys()].sort());
  for (const [name, folder] of folders) {
    const licence = readdirSync(folder).find((file) => file.startsWith('LICENSE'));
    const read = (file) => readFileSync(join(folder, file), 'latin1').trim();
    // btcutilecc has no such file, only the comment that heads its curve.
    const terms = licence
      ? read(licence)
      : read('secp256k1.go')
          .split('\n\n')[0]
          .replace(/^\/\/ /gm, '');
    assert.ok(notice.includes(terms), `the licence of ${name}`);
  }
});

test('publint finds nothing', async () => {
  assert.match(await run(tool('publint'), ['run', '--strict', tarball.path], { cwd }), /All good/);
});

test('are-the-types-wrong finds nothing for an ES module package', async () => {
  const output = await run(tool('attw'), [tarball.path, '--profile', 'esm-only', '--no-definitely-typed'], {
    cwd,
  });
  for (const entry of [...ENTRY_POINTS.map(({ specifier }) => specifier), 'nutveil/core.wasm']) {
    assert.ok(output.includes(`"${entry}"`), `${entry} was not checked`);
  }
});

test('only the types of an optional entry point refer to another package', () => {
  const exempt = optional.map(({ declarations }) => `dist/types/${declarations}.d.ts`);
  for (const file of tarball.files.filter((name) => name.endsWith('.d.ts') && !exempt.includes(name))) {
    assert.doesNotMatch(shipped(file), /(from |import\()['"][^.]|<reference/, file);
  }
});

for (const [moduleResolution, module] of Object.entries({ bundler: 'esnext', nodenext: 'nodenext' })) {
  test(`a strict project type-checks: ${moduleResolution} resolution`, async () => {
    assert.equal(await typeCheck(cwd, 'consumer.ts', { module, moduleResolution }), '');
  });
}

test('an app that imports only nutveil gets no code or types of an optional entry point or a peer', async () => {
  writeFiles(cwd, { 'plain.ts': "export * from 'nutveil';" });
  const types = await typeCheck(cwd, 'plain.ts', { listFiles: true });
  assert.deepEqual(types.match(/(?<=nutveil\/dist\/types\/).+/g).sort(), ['api.d.ts', 'index.d.ts']);

  // No peer is installed here, so an import of one would not resolve.
  await run(tool('esbuild'), ['plain.ts', '--bundle', '--format=esm', '--sourcemap', '--outdir=out'], {
    cwd,
  });
  const { sources } = JSON.parse(readFileSync(join(cwd, 'out/plain.js.map'), 'utf8'));
  const folders = (pattern) => new Set(sources.flatMap((path) => path.match(pattern) ?? []));
  assert.deepEqual(folders(/(?<=nutveil\/node_modules\/)[^/]+/), new Set(['idb', 'oauth4webapi']));
  const own = folders(/(?<=js\/src\/)[^/]+/);
  assert.ok(own.has('wallet'));
  assert.deepEqual(
    optional.filter(({ name }) => own.has(name)),
    [],
  );
});
