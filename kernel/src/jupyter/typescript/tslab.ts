import { createRequire } from 'node:module';
import type TS from '@tslab/typescript-for-tslab';
import type { Converter } from 'tslab/dist/converter.js';
import { ProgramHost } from './program-host.js';
import { compilerPath, ts } from './ts.js';

const require = createRequire(import.meta.url);

export interface Tslab {
  converter: Converter;
  forgetResolutions: () => void;
  printQuickInfo: (info: TS.QuickInfo) => string;
}

interface WatchHost {
  files: string[];
  options: TS.CompilerOptions;
  system: Required<TS.System>;
  afterProgramCreate?: (builder: object) => void;
}

/** The part of a builder that the converter uses. Only declarations are taken from it. */
function declarationBuilder(programs: ProgramHost): object {
  return {
    getProgram: () => programs.program(),
    getSourceFile: (name: string) => programs.sourceFile(name),
    getAllDependencies: (file: TS.SourceFile) => [file.fileName],
    emit(
      file: TS.SourceFile,
      write: (name: string, text: string) => void,
      _token: unknown,
      _onlyDeclarations: unknown,
      transformers: TS.CustomTransformers,
    ) {
      let declarations = '';
      const program = programs.program() as unknown as { emit: (...args: unknown[]) => unknown };
      const keep = (_name: string, text: string): string => (declarations = text);
      // The last argument is undeclared. With it, a type that cannot be written down becomes `any`.
      program.emit(file, keep, undefined, true, transformers, true);
      write('outDir/__tslab__.js', '');
      write('outDir/__tslab__.d.ts', declarations + nestedVariables(file));
    },
  };
}

/** The compiler writes no declaration for a `var` inside a top-level loop or block. */
function nestedVariables(file: TS.SourceFile): string {
  const { locals } = file as unknown as { locals: Map<string, TS.Symbol> };
  const isNested = ({ valueDeclaration: node }: TS.Symbol): boolean =>
    node !== undefined &&
    (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) &&
    ts.findAncestor(node, ts.isVariableStatement)?.parent !== file;
  return [...locals]
    .filter(([, symbol]) => isNested(symbol))
    .map(([name]) => `declare let ${name}: any;\n`)
    .join('');
}

/**
 * tslab's converter, which checks a cell against the declarations of those before it. It takes no
 * compiler options, so it is loaded with a view of the compiler in which they are ours.
 */
export function loadTslab(
  diagnose: (program: TS.Program, cell: TS.SourceFile) => TS.Diagnostic[],
): Tslab {
  let programs: ProgramHost | undefined;
  const overrides = {
    createWatchCompilerHost: (files: string[], options: TS.CompilerOptions, system: TS.System) => ({
      files,
      options,
      system,
    }),
    createWatchProgram(host: WatchHost) {
      const { files, options, system } = host;
      const own = (programs = new ProgramHost(files, options, system));
      const rebuild = (): void => {
        own.invalidate();
        host.afterProgramCreate?.(declarationBuilder(own));
      };
      // The converter announces a change to each of its files, and then fires the timer itself.
      files.forEach((file, index) =>
        system.watchFile(file, () => index === 0 && void system.setTimeout(rebuild, 0)),
      );
      rebuild();
    },
    getPreEmitDiagnosticsOfFiles: (program: TS.Program, [cell]: [TS.SourceFile]) =>
      diagnose(program, cell),
    // Its JavaScript has no source map and turns `import` into `require`; emit.ts makes ours.
    transpileModule: () => ({ outputText: '' }),
  };
  const entry = require.cache[compilerPath] as NodeJS.Module;
  entry.exports = { ...ts, ...overrides };
  const { createConverter } = require('tslab/dist/converter.js') as {
    createConverter: () => Converter;
  };
  entry.exports = ts;
  const { printQuickInfo } = require('tslab/dist/inspect.js') as Pick<Tslab, 'printQuickInfo'>;
  return {
    converter: createConverter(),
    forgetResolutions: () => programs?.forgetResolutions(),
    printQuickInfo,
  };
}
