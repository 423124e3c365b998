// Runs API Extractor, for the build's rolled-up types and for the API report.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

/** The TypeScript that API Extractor brings, which has a parser to call. */
const ts = createRequire(import.meta.resolve('@microsoft/api-extractor'))('typescript');

/**
 * Reads the declaration file `entry`. `outputs` is the part of API Extractor's configuration that says what
 * to write. Returns `exportsOf(file)`, and a message for each type that the API names but does not export.
 */
export function extract(entry, outputs) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2022',
    types: [],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: resolve(entry),
      compiler: { overrideTsconfig: { compilerOptions, files: [resolve(entry)] } },
      newlineKind: 'lf',
      messages: { extractorMessageReporting: { 'ae-forgotten-export': { logLevel: 'warning' } } },
      ...outputs,
    },
    packageJsonFullPath: resolve('package.json'),
  });
  const compilerState = CompilerState.create(config);
  const unexported = [];
  Extractor.invoke(config, {
    compilerState,
    localBuild: true,
    messageCallback(message) {
      if (message.messageId === 'ae-forgotten-export') unexported.push(message.text);
      message.handled = true;
    },
  });

  const { program } = compilerState;
  const checker = program.getTypeChecker();
  const exportsOf = (file) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(resolve(file))))
      .map(({ name }) => name)
      .sort();
  return { exportsOf, unexported };
}

/** The name by which a rollup knows what a statement declares, imports or exports. There is at most one. */
function localName(statement) {
  const [exported] = statement.exportClause?.elements ?? [];
  if (exported) return (exported.propertyName ?? exported.name).text;
  const imported = statement.importClause?.namedBindings ?? statement.importClause;
  const named = imported?.elements?.[0] ?? imported ?? statement.declarationList?.declarations[0];
  return (named ?? statement).name?.text;
}

function identifiersIn(node, found = []) {
  if (ts.isIdentifier(node)) found.push(node.text);
  ts.forEachChild(node, (child) => void identifiersIn(child, found));
  return found;
}

/**
 * The statements of a rollup, each with its comment. `local` differs from the exported `name` where a global
 * has that name too. `uses` lists local names.
 */
export function statementsOf(file) {
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);
  const renamed = source.statements.flatMap(({ exportClause }) => exportClause?.elements ?? []);
  return source.statements.map((statement) => {
    const local = localName(statement);
    return {
      local,
      name: renamed.find(({ propertyName }) => propertyName?.text === local)?.name.text ?? local,
      isImport: ts.isImportDeclaration(statement),
      uses: identifiersIn(statement),
      text: statement.getFullText(source).trim(),
    };
  });
}
