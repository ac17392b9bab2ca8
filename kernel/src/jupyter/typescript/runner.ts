import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { errorCode, UserError } from '../../io/errors.js';
import { relativePath } from '../../io/paths.js';
import { Interrupted, type Interrupts } from '../protocol/interrupts.js';
import type { Program } from './compiler-protocol.js';
import type { Compiler } from './compiler.js';
import {
  findLocalFile,
  importFile,
  importPackage,
  isPath,
  memberOf,
  modifiedAt,
  type Namespace,
  requireFrom,
} from './packages.js';
import { Scope } from './scope.js';
import { CompileError, type Source, type Sources } from './sources.js';

type Step = () => Promise<[unknown] | undefined>;
type Steps = (runtime: object, interrupts: Int32Array) => Step[];

/** Where code stands: its variables, and what its imports are relative to. */
export interface Place {
  scope: Scope;
  folder: string;
  /** What generated code calls `__pccx`. */
  runtime: object;
  /** The local modules whose loading led here, outermost first. */
  importers: string[];
  /** When each local file that it has imported, at any depth, was modified. */
  versions: Map<string, number | undefined>;
}

export interface RunnerParts {
  compiler: Compiler;
  interrupts: Interrupts;
  sources: Sources;
  /** What `import 'pccx'` gives. */
  api: () => Promise<Namespace>;
}

/** Runs compiled cells, and the local TypeScript modules that they import. */
export class Runner {
  private readonly modules = new Map<string, { place: Place; namespace: Namespace }>();

  constructor(private readonly parts: RunnerParts) {}

  /** `extras` join the functions that generated code calls on `__pccx`. */
  createPlace(file: string, extras: object = {}, importers: string[] = []): Place {
    const { interrupts } = this.parts;
    const folder = path.dirname(file);
    const stop = (): never => {
      throw new Interrupted();
    };
    const runtime = {
      ...extras,
      stop,
      resume: (seen: number, value: unknown) => (interrupts.words[0] === seen ? value : stop()),
      import: (specifier: unknown): Promise<Namespace> =>
        this.import(String(specifier), { ...place, importers: [] }),
      meta: { url: pathToFileURL(file).href, filename: file, dirname: folder },
    };
    const place: Place = { scope: new Scope(), folder, runtime, importers, versions: new Map() };
    place.scope.set('require', requireFrom(folder));
    return place;
  }

  /** Loads a program's imports into its scope, and gives what it exports with `export *`. */
  async link(program: Program, place: Place): Promise<Namespace> {
    const loaded: Namespace[] = [];
    for (const { specifier } of program.imports) loaded.push(await this.import(specifier, place));
    place.scope.declare(program.names);
    const passedOn: Namespace = {};
    program.imports.forEach(({ bindings, exportsAll }, index) => {
      const namespace = loaded[index] ?? {};
      for (const { local, imported } of bindings) {
        place.scope.set(local, memberOf(namespace, imported));
      }
      if (exportsAll) Object.assign(passedOn, namespace, { default: undefined });
    });
    return passedOn;
  }

  /** Runs a linked program. Gives `[value]` if it ends in an expression. */
  async run(program: Program, source: Source, place: Place): Promise<[unknown] | undefined> {
    const { interrupts, sources } = this.parts;
    const seen = interrupts.count;
    let result: [unknown] | undefined;
    const stepsOf = place.scope.evaluate(sources.add(source, program)) as Steps;
    for (const step of stepsOf(place.runtime, interrupts.words)) {
      if (interrupts.count !== seen) throw new Interrupted();
      result = await interrupts.runBreakable(step);
    }
    return result;
  }

  private async import(specifier: string, place: Place): Promise<Namespace> {
    if (specifier === 'pccx') return this.parts.api();
    if (!isPath(specifier)) return this.importInstalled(specifier, place.folder);
    const file = findLocalFile(specifier, place.folder);
    place.versions.set(file, modifiedAt(file));
    if (!/\.m?ts$/.test(file)) return importFile(file);
    const module = await this.importTypeScript(file, place.importers);
    for (const [each, version] of module.place.versions) place.versions.set(each, version);
    return module.namespace;
  }

  private async importInstalled(specifier: string, folder: string): Promise<Namespace> {
    try {
      return await importPackage(specifier, folder);
    } catch (error) {
      const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
      const isMissing =
        errorCode(error) === 'ERR_MODULE_NOT_FOUND' && String(error).includes(`package '${name}'`);
      if (!isMissing) throw error;
      // Query results are Arrow tables, so cells can use Arrow without installing it.
      if (specifier === 'apache-arrow') return import('apache-arrow');
      throw new UserError(
        `Cannot find the package "${name}". Run "npm install ${name}" in the notebook's folder.`,
      );
    }
  }

  /** A module runs again once it, or a local file that it imports, has been edited. */
  private async importTypeScript(
    file: string,
    importers: string[],
  ): Promise<{ place: Place; namespace: Namespace }> {
    const known = this.modules.get(file);
    if (known && [...known.place.versions].every(([each, version]) => modifiedAt(each) === version))
      return known;
    const shown = (each: string): string => relativePath(process.cwd(), each);
    if (importers.includes(file)) {
      throw new UserError(
        `${[...importers, file].map(shown).join(' -> ')}: these files import each other. Move what they share into another file.`,
      );
    }
    const place = this.createPlace(file, {}, [...importers, file]);
    place.versions.set(file, modifiedAt(file));
    const { readText } = await import('../../io/text.js');
    const source = { name: shown(file), text: (await readText(file)).text };
    const program = await this.parts.compiler.call('emit', source.text, 'module');
    if ('problems' in program) throw new CompileError(source, source.text, program.problems);
    const namespace = await this.link(program, place);
    await this.run(program, source, place);
    for (const { exported, local } of program.exports) {
      const get = place.scope.evaluate(`() => ${local}`) as () => unknown;
      Object.defineProperty(namespace, exported, { get, enumerable: true });
    }
    this.modules.set(file, { place, namespace });
    return { place, namespace };
  }
}
