import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type TS from '@tslab/typescript-for-tslab';
import { assetPath, builtModule, packageRoot } from '../../io/paths.js';
import { ts } from './ts.js';

/** A cell can import these although they are not installed in the notebook's folder. */
const API_TYPES = builtModule('api/index.d.ts');
const LENT_PACKAGE = 'apache-arrow';

const TYPE_ROOT = path.join(
  createRequire(import.meta.url).resolve('@types/node/package.json'),
  '../..',
);
const BUILT = path.join(packageRoot, 'dist');
const SYNTAX = ts.ScriptTarget.ESNext;
const GLOBALS = assetPath('kernel/cell-globals.d.ts');

/** Left out of the compiler's declarations, though tslab relies on it as much as this does. */
const { bindSourceFile } = ts as unknown as {
  bindSourceFile: (file: TS.SourceFile, options: TS.CompilerOptions) => void;
};

function cellOptions(tslabOptions: TS.CompilerOptions): TS.CompilerOptions {
  return {
    ...tslabOptions,
    lib: ['lib.esnext.d.ts'],
    // Imports are resolved with RESOLUTION. This only lets the compiler write any file's path into
    // a declaration, so that a variable keeps its type wherever that comes from.
    moduleResolution: ts.ModuleResolutionKind.Classic,
    allowImportingTsExtensions: true,
    emitDeclarationOnly: true,
    checkJs: false,
    noImplicitUseStrict: false,
    disableTopLevelAwait: false,
    noErrorTruncation: false,
    rootDir: undefined,
    types: [],
    typeRoots: [TYPE_ROOT],
  };
}

/** Unlike tslab's, this resolution follows `exports`. */
const RESOLUTION: TS.CompilerOptions = {
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: ['node'],
  allowJs: true,
  resolveJsonModule: true,
  paths: { pccx: [API_TYPES] },
  pathsBasePath: packageRoot,
};

/**
 * Builds the programs that tslab's converter works on, in place of the compiler's watch mode. That
 * polls every file that it has read and works out what depends on what; this does neither.
 */
export class ProgramHost {
  private readonly options: TS.CompilerOptions;
  private readonly host: TS.CompilerHost;
  private readonly files = new Map<string, { modified: number; file: TS.SourceFile }>();
  /** Trees of the cell files as they are now, and their program once it has been asked for. */
  private readonly cellTrees = new Map<string, TS.SourceFile>();
  private current: TS.Program | undefined;
  private previous: TS.Program | undefined;
  private resolutions: TS.ModuleResolutionCache | undefined;

  /** `cellFiles` are the declarations and the cell, which `system` reads from tslab's memory. */
  constructor(
    private readonly cellFiles: readonly string[],
    tslabOptions: TS.CompilerOptions,
    private readonly system: TS.System,
  ) {
    this.options = cellOptions(tslabOptions);
    this.host = {
      ...ts.createCompilerHost(this.options),
      getSourceFile: (name) => this.sourceFile(name),
      resolveModuleNameLiterals: (literals, from) =>
        literals.map(({ text }) => this.resolve(text, from)),
    };
  }

  /** The cell files have changed. tslab edits their trees, so none is ever reused. */
  invalidate(): void {
    this.cellTrees.clear();
    this.current = undefined;
  }

  program(): TS.Program {
    return (this.current ??= this.build());
  }

  private build(): TS.Program {
    const { options, host } = this;
    this.resolutions ??= ts.createModuleResolutionCache(process.cwd(), (name) => name, RESOLUTION);
    const rootNames = [GLOBALS, ...this.cellFiles];
    this.previous = ts.createProgram({ rootNames, options, host, oldProgram: this.previous });
    return this.previous;
  }

  /** Makes the next program look for modules afresh: one may have been installed or written since. */
  forgetResolutions(): void {
    this.previous = undefined;
    this.resolutions = undefined;
  }

  private resolve(name: string, from: string): TS.ResolvedModuleWithFailedLookupLocations {
    const resolveFrom = (file: string): TS.ResolvedModuleWithFailedLookupLocations =>
      ts.resolveModuleName(name, file, RESOLUTION, ts.sys, this.resolutions);
    const found = resolveFrom(from);
    return !found.resolvedModule && name === LENT_PACKAGE ? resolveFrom(API_TYPES) : found;
  }

  private cellTree(name: string): TS.SourceFile {
    const file = ts.createSourceFile(name, this.system.readFile(name) ?? '', SYNTAX, true);
    // tslab reads a cell's symbols before it asks for a program.
    bindSourceFile(file, this.options);
    this.cellTrees.set(name, file);
    return file;
  }

  sourceFile(name: string): TS.SourceFile | undefined {
    if (this.cellFiles.includes(name)) return this.cellTrees.get(name) ?? this.cellTree(name);
    const cached = this.files.get(name);
    if (cached && (name.includes('/node_modules/') || name.startsWith(BUILT))) return cached.file;
    const modified = statSync(name, { throwIfNoEntry: false })?.mtimeMs;
    if (modified === undefined) return undefined;
    if (cached?.modified === modified) return cached.file;
    const file = ts.createSourceFile(name, ts.sys.readFile(name) ?? '', SYNTAX);
    this.files.set(name, { modified, file });
    return file;
  }
}
