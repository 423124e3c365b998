// Checks the manual against the built package: its TypeScript blocks, its links and its error codes.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Inside the package, so that 'nutveil' resolves through its own exports.
const SCRATCH = 'build/check-docs';
const FENCED = /^([ \t]*)(`{3,})(\w*).*\n([\s\S]*?)^[ \t]*\2[ \t]*$/gm;

const read = (file) => readFileSync(file, 'utf8');
const lineAt = (text, index) => text.slice(0, index).split('\n').length;
const filesIn = (folder, options) => readdirSync(folder, options).map((name) => join(folder, name));
/** Blanks the code blocks, and keeps the line numbers. */
const prose = (text) => text.replace(FENCED, (block) => block.replace(/.+/g, ''));

function checkSnippets(pages) {
  const snippets = pages.flatMap((page) =>
    [...read(page).matchAll(FENCED)]
      .filter((match) => ['ts', 'tsx', 'typescript'].includes(match[3]))
      .map((match) => ({ page, line: lineAt(match.input, match.index), language: match[3], code: match[4] })),
  );
  if (snippets.length === 0) return [];
  rmSync(SCRATCH, { recursive: true, force: true });
  mkdirSync(SCRATCH, { recursive: true });
  for (const [i, { language, code }] of snippets.entries())
    writeFileSync(`${SCRATCH}/${i}.${language === 'tsx' ? 'tsx' : 'ts'}`, code);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    module: 'esnext',
    moduleResolution: 'bundler',
    moduleDetection: 'force',
    lib: ['es2023', 'dom', 'dom.iterable'],
    jsx: 'react-jsx',
    types: [],
    skipLibCheck: true,
  };
  writeFileSync(`${SCRATCH}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  const tsc = ['node_modules/typescript/bin/tsc', '-p', SCRATCH, '--pretty', 'false'];
  const { status, stdout, stderr } = spawnSync(process.execPath, tsc, { encoding: 'utf8' });
  if (status === 0) return [];
  const inPage = (_place, i, line) => `${snippets[i].page}:${snippets[i].line + Number(line)}`;
  return [(stdout + stderr).replace(/^\S*?(\d+)\.tsx?\((\d+),\d+\)/gm, inPage).trim() || 'tsc failed.'];
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  const anchors = new Set();
  for (const [, heading] of prose(read(page)).matchAll(/^#+ +(.+)/gm)) {
    const slug = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    let anchor = slug;
    for (let n = 1; anchors.has(anchor); n++) anchor = `${slug}-${n}`;
    anchors.add(anchor);
  }
  return anchors;
}

function checkLinks(page) {
  const text = prose(read(page)).replace(/`[^`\n]*`/g, '');
  const links = text.matchAll(/(?:\]\(|^\[[^\]^]+\]: +|\b(?:src|srcset|href)=")([^\s)"]+)/gm);
  return [...links].flatMap(({ 1: link, index }) => {
    if (/^([a-z]+:|\/\/)/i.test(link)) return [];
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? join(dirname(page), path) : page;
    const found = existsSync(target) && (!anchor || !target.endsWith('.md') || anchorsOf(target).has(anchor));
    return found ? [] : [`${page}:${lineAt(text, index)}: the link ${link} leads nowhere.`];
  });
}

function errorCodes() {
  const source = read('js/src/errors.ts').replace(/\/\/.*/g, '');
  return source.match(/type ErrorCode =([^;]+);/)[1].match(/(?<=')[\w-]+(?=')/g);
}

function checkCodesAreExplained(codes) {
  const page = 'docs/api.md';
  if (!existsSync(page)) return [`${page}: the page that explains the error codes is missing.`];
  const text = read(page);
  return codes
    .filter((code) => !new RegExp(`\`'?${code}'?\``).test(text))
    .map((code) => `${page}: the error code \`${code}\` is not explained.`);
}

function checkGoCodes(codes) {
  // A constant, a conversion, a call of fault.New, or a field of a struct literal.
  const literal = /(?:\bCode\s*=|\bfault\.(?:New|Code)\(|(?<!\*)\bfault\.Error\{|\b[cC]ode:)\s*"([^"]*)"/g;
  return ['sdk', 'wasm']
    .flatMap((folder) => filesIn(folder, { recursive: true }))
    .filter((file) => file.endsWith('.go') && !file.endsWith('_test.go'))
    .flatMap((file) =>
      [...read(file).matchAll(literal)]
        .filter(([, code]) => !codes.includes(code))
        .map(
          ({ 1: code, input, index }) => `${file}:${lineAt(input, index)}: "${code}" is not an ErrorCode.`,
        ),
    );
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const pages = [
  'README.md',
  ...filesIn('docs', { recursive: true }),
  ...filesIn('examples').map((path) => join(path, 'README.md')),
].filter((page) => page.endsWith('.md') && page !== join('docs', 'api-report.md') && existsSync(page));
const codes = errorCodes();
const problems = [
  ...checkSnippets(pages),
  ...pages.flatMap(checkLinks),
  ...checkCodesAreExplained(codes),
  ...checkGoCodes(codes),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
