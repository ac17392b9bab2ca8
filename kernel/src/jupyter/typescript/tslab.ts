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
function declarationBuilder(program: TS.Program): object {
  return {
    getProgram: () => program,
    getSourceFile: (name: string) => program.getSourceFile(name),
    getAllDependencies: (file: TS.SourceFile) => [file.fileName],
    emit(
      file: TS.SourceFile,
      write: (name: string, text: string) => void,
      _token: unknown,
      _onlyDeclarations: unknown,
      transformers: TS.CustomTransformers,
    ) {
      let declarations: string | undefined;
      program.emit(file, (_, text) => (declarations = text), undefined, true, transformers);
      write('outDir/__tslab__.js', '');
      write('outDir/__tslab__.d.ts', declarations ?? untypedDeclarations(file));
    },
  };
}

/** For a cell whose types cannot be written down: its names stay usable, as `any`. */
function untypedDeclarations(file: TS.SourceFile): string {
  const names = [...(file as unknown as { locals: Map<string, unknown> }).locals.keys()];
  return names.map((name) => `declare let ${name}: any;\ntype ${name} = any;\n`).join('');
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
      const rebuild = (): void => host.afterProgramCreate?.(declarationBuilder(own.build()));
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
