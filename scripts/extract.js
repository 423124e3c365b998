// Runs API Extractor, for the build's rolled-up types and for the API report.
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';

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
