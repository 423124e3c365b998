// Builds dist/types/: the public declarations, without the internal ones and those of dependencies.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ENTRY_POINTS } from './entry-points.js';
import { extract, statementsOf } from './extract.js';

const ROLLUP = 'build/types/rollup.d.ts';

/** API Extractor would publish `import type * as Name` as a namespace, so each use becomes an import type. */
function dissolveNamespaces(file) {
  let text = readFileSync(file, 'utf8');
  for (const [, name, module] of text.matchAll(/^import type \* as (\w+) from ('\..+');/gm)) {
    text = text.replace(new RegExp(`\\b${name}\\.(?=[A-Z])`, 'g'), `import(${module}).`);
  }
  writeFileSync(file, text);
}

/** Rolls all entry points into one file, so that they share each class. Returns each with its `exports`. */
function rollUp() {
  rmSync('build/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
  for (const file of readdirSync('build/types', { recursive: true })) {
    if (file.endsWith('.d.ts')) dissolveNamespaces(`build/types/${file}`);
  }
  const everything = ENTRY_POINTS.map(({ source }) => `export * from './${source}.js';\n`);
  writeFileSync('build/types/everything.d.ts', everything.join(''));
  const { exportsOf } = extract('build/types/everything.d.ts', {
    dtsRollup: { enabled: true, untrimmedFilePath: resolve(ROLLUP) },
  });
  return {
    entries: ENTRY_POINTS.map((entry) => ({
      ...entry,
      exports: exportsOf(`build/types/${entry.source}.d.ts`),
    })),
    statements: statementsOf(ROLLUP),
  };
}

/** One file's share of the rollup, with the imports that it needs. */
function declarationsIn(file, statements, homeOf) {
  const own = statements.filter(({ name, isImport }) => !isImport && homeOf(name) === file);
  const used = new Set(own.flatMap(({ uses }) => uses));
  const importOf = ({ name, local }) =>
    `import type { ${name === local ? name : `${name} as ${local}`} } from './${homeOf(name)}.js';`;
  const imports = statements
    .filter((statement) => used.has(statement.local) && !own.includes(statement))
    .map((statement) => (statement.isImport ? statement.text : importOf(statement)));
  return `${[[...new Set(imports)].join('\n'), ...own.map(({ text }) => text)].join('\n\n').trim()}\n`;
}

/** `scripts` is esbuild's description of each file in dist/. */
export function buildTypes(scripts) {
  const { entries, statements } = rollUp();
  // What only an optional entry point exports has a file of its own, since it may need a peer's types.
  const homeOf = (name) => {
    const owners = entries.filter(({ exports }) => exports.includes(name));
    return owners.every(({ optional }) => optional) && owners[0] ? owners[0].declarations : 'api';
  };
  mkdirSync('dist/types');
  for (const file of new Set(entries.map(({ declarations }) => declarations))) {
    writeFileSync(`dist/types/${file}.d.ts`, declarationsIn(file, statements, homeOf));
  }
  for (const { name, exports } of entries) {
    const values = scripts[`dist/${name}.js`].exports;
    const lists = [...new Set(exports.map(homeOf))].sort().map((file) => {
      const lines = exports
        .filter((item) => homeOf(item) === file)
        .map((item) => `  ${values.includes(item) ? '' : 'type '}${item},\n`);
      return `export {\n${lines.join('')}} from './${file}.js';\n`;
    });
    writeFileSync(`dist/types/${name}.d.ts`, lists.join(''));
  }
  writeFileSync(
    'dist/types/wasm.d.ts',
    '/** The URL of core.wasm, where the bundler treats .wasm files as assets. */\n' +
      'declare const url: string;\nexport default url;\n',
  );
}
