// Checks docs/api-report.md against the built package, so that a change to the public API shows in a diff.
// With --write it rewrites the report.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ENTRY_POINTS } from './entry-points.js';
import { extract } from './extract.js';

const REPORT = 'docs/api-report.md';
const SCRATCH = 'build/api-report';

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Without comments, so that rewording one is not a change. */
function declarations() {
  const folder = resolve(SCRATCH);
  const files = new Set(ENTRY_POINTS.map((entry) => entry.declarations));
  const everything = [...files].map((file) => `export * from '../../dist/types/${file}.js';\n`);
  writeFileSync(`${SCRATCH}/everything.d.ts`, everything.join(''));
  const { unexported } = extract(`${SCRATCH}/everything.d.ts`, {
    apiReport: {
      enabled: true,
      reportFileName: 'raw',
      reportFolder: folder,
      reportTempFolder: `${folder}/temp`,
    },
  });
  if (unexported.length > 0)
    fail(`The public API names types that it does not export:\n${unexported.join('\n')}`);
  const [, code] = readFileSync(`${SCRATCH}/raw.api.md`, 'utf8').match(/```ts\n(.*)```/s);
  return code.replace(/^ *\/\/.*\n/gm, '').trim();
}

function entryPoint({ name, specifier }) {
  const names = readFileSync(`dist/types/${name}.d.ts`, 'utf8').match(/(?<=^ {2}).+(?=,$)/gm);
  return `## \`${specifier}\`\n\n${names.map((item) => `- \`${item}\`\n`).join('')}`;
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
mkdirSync(SCRATCH, { recursive: true });
const fresh = `${SCRATCH}/api-report.md`;
const sections = [
  '# API report\n\nThe public TypeScript API. `make api-report` writes this page, and `make lint` checks it.\n',
  ...ENTRY_POINTS.map(entryPoint),
  `## Declarations\n\n\`\`\`ts\n${declarations()}\n\`\`\`\n`,
];
writeFileSync(fresh, sections.join('\n'));

if (process.argv.includes('--write')) {
  copyFileSync(fresh, REPORT);
} else if (spawnSync('diff', ['-u', REPORT, fresh], { stdio: 'inherit' }).status !== 0) {
  fail(`The public API differs from ${REPORT}. If the change is meant, run \`make api-report\`.`);
}
